"""Make cross-references that can be followed on paper, where nothing can be clicked."""

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform

from booktools.latex.tree import box, inside, latex, number, page_of

NBSP = "\N{NO-BREAK SPACE}"


def _link_to(label: str) -> nodes.raw:
    return latex(rf"\hyperref[\detokenize{{{label}}}]{{")


class NoteWording(SphinxPostTransform):
    """Mark the references whose words are the author's, while that is still known."""

    default_priority = 4
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for node in list(self.document.findall(addnodes.pending_xref)):
            if node.get("refexplicit") and node["reftype"] != "numref":
                wrapper = nodes.inline(worded=True)
                node.parent.replace(node, wrapper)
                wrapper += node


class PointToPaper(SphinxPostTransform):
    """Give each reference the number of its target, or failing that the page."""

    default_priority = 100  # after references are resolved
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        targets: dict[str, nodes.Element] = {}
        for node in self.document.findall(nodes.Element):
            if node["ids"]:
                page = page_of(self.env, node)
                targets |= {f"{page}:{id_}": node for id_ in node["ids"]}
                if isinstance(node, nodes.section):
                    targets.setdefault(f"{page}::doc", node)
        for link in list(self.document.findall(nodes.reference)):
            if (label := self.label(link)) and not inside(link, nodes.title):
                self.rewrite(link, label, targets.get(label))
        # A citation comes as a bare link, which TeX would not check. A reference it does.
        for raw in list(self.document.findall(nodes.raw)):
            if match := re.fullmatch(r"\\hyperlink\{cite\.(.+)\}\{", raw.astext()):
                raw.replace_self(_link_to(match[1]))

    def label(self, link: nodes.reference) -> str | None:
        """The LaTeX label that a link leads to, if it stays within the book."""
        uri = link.get("refuri", "")
        if uri.startswith("%"):
            return uri[1:].replace("#", ":") if "#" in uri else f"{uri[1:]}::doc"
        if uri.startswith("#") or "refid" in link:
            return f"{page_of(self.env, link)}:{link.get('refid') or uri[1:]}"
        return None

    def name(self, target: nodes.Element | None) -> str:
        """Such as 'Chapter 7' or 'Theorem 7.1'. Empty if the target has no number."""
        if target is None:
            return ""
        if isinstance(target, box):
            return target["name"] if " " in target["name"] else ""
        if not (digits := number(self.env, target)):
            return ""
        if isinstance(target, nodes.section):
            return f"Section {digits}" if "." in digits else f"Chapter {digits}"
        return f"Fig. {digits}" if isinstance(target, nodes.figure) else ""

    def aside(self, link: nodes.reference, text: str) -> list[nodes.Node]:
        """Text in brackets, or after a comma if the link itself closes a bracket."""
        outer = link.parent if link.parent.get("worded") else link
        after = outer.next_node(descend=False, siblings=True)
        closes = isinstance(after, nodes.Text) and after.startswith(")")
        return [latex(f", {text}" if closes else f" ({text})")]

    def rewrite(
        self, link: nodes.reference, label: str, target: nodes.Element | None
    ) -> None:
        name = self.name(target).replace(" ", NBSP)
        words: list[nodes.Node] = list(link.children)
        worded = link.parent.get("worded")
        # A homework's "Exercise 3" has a number, but does not say where to look.
        locates = "." in name.split(NBSP)[-1] or name.startswith("Chapter")
        if not isinstance(target, (box, nodes.section, nodes.figure)):
            pass  # a citation, or a name in the API reference
        elif isinstance(link, addnodes.number_reference) and locates:
            # Filled in again, since Sphinx leaves a section's number for LaTeX to find.
            form = link["title"].replace("%s", "{number}").replace(" ", NBSP)
            bare = form == "{number}" and isinstance(target, nodes.section)
            if bare and not inside(link, "subject-index"):
                form = "§{number}"  # or in brackets it would pass for an equation
            title = target.children[0].astext()
            words = [nodes.Text(form.format(number=name.split()[-1], name=title))]
        elif not locates:
            if not (name or worded):
                words = [nodes.emphasis("", "", *words)]
            elif not worded:
                words = [nodes.Text(link.astext().replace(" ", NBSP))]
            near = name and page_of(self.env, link) == page_of(self.env, target)
            if not near:
                words += self.aside(link, rf"p.~\pageref*{{\detokenize{{{label}}}}}")
        elif worded or (
            isinstance(target, nodes.section) and inside(link, nodes.entry)
        ):
            if name.split()[-1] not in link.astext().replace(",", " ").split():
                words += self.aside(link, name.replace(f"Section{NBSP}", "§"))
        else:
            words = [nodes.Text(name)]
        link.parent.replace(link, [_link_to(label), *words, latex("}")])
