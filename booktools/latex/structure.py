"""Rearrange the site's pages as a book: parts, boxes, and what paper leaves out."""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import texescape
from sphinx_exercise.nodes import is_exercise_node, solution_node
from sphinx_proof.nodes import proof_node

from booktools.latex.tree import box, box_title, inside, latex, number

STILL = " This is one frame of a live figure, whose controls are on the book's site."


class Arrange(SphinxPostTransform):
    # After myst-nb has picked each output's format, before the boxes' own extensions.
    default_priority = 4
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for file in self.document.findall(addnodes.start_of_file):
            for child in file.children:  # Sphinx leaves them pointing at their old page
                child.parent = file
        self.parts()
        self.join_index()
        for node in list(self.document.findall(nodes.Element)):
            if "cell" in node["classes"]:
                self.mark_still(node)
            if node.get("hide_mode") in ("input", "input+output", "all"):
                self.fold(node)
            elif isinstance(node, nodes.rubric) and inside(node, addnodes.desc):
                self.drop_examples(node)
            elif isinstance(node, nodes.raw) and node["format"] == "html":
                self.html(node)
        exercises = {
            node["label"]: number(self.env, node)
            for node in self.document.findall(is_exercise_node)
        }
        # From the inside out, so that each is still in the book when it is numbered.
        for node in reversed(list(self.document.findall(nodes.Admonition))):
            self.to_box(node, exercises)

    def parts(self) -> None:
        """Make the root page a preface, and lift the parts out from under it."""
        root = self.env.get_doctree(self.config.root_doc)
        captions = [tree.get("caption") for tree in root.findall(addnodes.toctree)]
        groups = [
            group
            for group in self.document.findall(nodes.compound)
            if "toctree-wrapper" in group["classes"]
            and not inside(group, addnodes.start_of_file)
        ]
        if groups:
            preface = next(self.document.findall(nodes.section))
            preface[0].replace_self(nodes.title("", "Preface"))
            self.document += latex(r"\mcmainmatter")
        for caption, group in zip(captions, groups, strict=True):
            group.parent.remove(group)
            if caption:
                label, _, title = texescape.escape(caption, "xelatex").rpartition(": ")
                self.document += latex(rf"\mcpart{{{label}}}{{{title}}}")
            self.document.extend(group.children)

    def join_index(self) -> None:
        """Run the index's letters into one list, without the bar of links to them."""
        letters = [
            entries.parent
            for entries in self.document.findall(nodes.container)
            if "subject-index" in entries["classes"]
            and isinstance(entries.parent.parent, nodes.section)
        ]
        if not letters:
            return
        page, joined = letters[0].parent, nodes.container(classes=["subject-index"])
        names = {name for letter in letters for name in letter["names"]}
        for paragraph in [p for p in page if isinstance(p, nodes.paragraph)]:
            links = list(paragraph.findall(addnodes.pending_xref))
            if links and all(link["reftarget"] in names for link in links):
                page.remove(paragraph)
        page.insert(page.index(letters[0]), joined)
        for letter in letters:
            page.remove(letter)
            joined += latex(rf"\mcletter{{{texescape.escape(letter[0].astext())}}}")
            for part in letter[1:]:
                is_list = isinstance(part, nodes.container)
                joined.extend(part.children if is_list else [part])

    def mark_still(self, cell: nodes.Element) -> None:
        """The text will speak of a live figure's controls, so say where they are."""
        if any(
            "live.figure(" in code.astext()
            for code in cell.findall(nodes.literal_block)
        ):
            for caption in cell.findall(nodes.caption):
                caption += nodes.emphasis("", STILL)

    def fold(self, cell: nodes.Element) -> None:
        """Leave out folded code. Unless it only draws, say that something was there."""
        draws = any(cell.findall(nodes.image))
        for child in list(cell.children):
            if isinstance(child, nodes.container) and "cell_input" in child["classes"]:
                cell.replace(child, [] if draws else latex(r"\mcfolded"))

    def drop_examples(self, rubric: nodes.rubric) -> None:
        """Leave out a docstring's examples, as far as the next heading or entry."""
        if rubric.astext() not in ("Example", "Examples"):
            return
        parent = rubric.parent
        ends = (nodes.rubric, nodes.field_list, addnodes.desc, addnodes.index)
        for node in parent[parent.index(rubric) + 1 :]:
            if isinstance(node, ends):
                break
            parent.remove(node)
        parent.remove(rubric)

    def html(self, node: nodes.raw) -> None:
        if node.astext().strip() in ("<br>", "<br/>", "<br />"):
            node.replace_self(latex(r"\mcbreak{}"))

    def to_box(self, node: Any, exercises: dict[str, str]) -> None:
        title: list[nodes.Node] = []
        if is_exercise_node(node):
            kind, name, body = "exercise", "Exercise", node[1:]
            title = [part for subtitle in node[0][1:] for part in subtitle.children]
        elif isinstance(node, solution_node):
            kind, name, body = "solution", "Solution", node[1:]
            name += f" {exercises.get(node['target_label'], '')}"
        elif isinstance(node, proof_node):
            kind, name, body = "proof", "Proof", node[0].children
            first = next(node.findall(nodes.Text))
            first.parent.replace(
                first, nodes.Text(first.removeprefix("Proof.").lstrip())
            )
        elif "realtype" in node:
            kind = "algorithm" if node["realtype"] == "algorithm" else "theorem"
            name, title, body = node["realtype"].title(), node[0].children, node[1:]
        else:
            return
        new = box(kind=kind, name=f"{name} {number(self.env, node)}".strip())
        new["ids"] = list(dict.fromkeys(node["ids"]))
        new.source, new.line = node.source, node.line
        new += box_title("", "", *title)
        for part in body:  # the extensions wrap a body in a section with no title
            new.extend(part.children if isinstance(part, nodes.section) else [part])
        node.parent[node.parent.index(node)] = new


class ListWorks(SphinxPostTransform):
    """Keep the bibliography on its page, without the numbers that no citation uses."""

    default_priority = 200  # before Sphinx moves every work to the end of the book
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for work in list(self.document.findall(nodes.citation)):
            for link in list(work.findall(nodes.reference)):
                if link.astext().startswith("doi:"):  # no footnote need repeat it
                    link.parent.replace(link, link.children)
            new = box("", box_title(), *work.children[1:], kind="work", name="")
            new["ids"] = work["ids"]
            work.parent[work.parent.index(work)] = new
