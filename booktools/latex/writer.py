"""Write the book in the commands of mcbook.sty, with the numbers that the site has."""

import re
from collections.abc import Iterable
from pathlib import Path

from docutils import nodes
from docutils.utils import get_source_line
from sphinx import addnodes
from sphinx.writers.latex import LaTeXTranslator

from booktools.latex import listings, tables
from booktools.latex.tree import ancestors, box, inside, number

_BLOCKS = (nodes.paragraph, nodes.literal_block, nodes.table, nodes.figure, nodes.title)


class Writer(LaTeXTranslator):
    def inner(self, children: Iterable[nodes.Node]) -> str:
        self.pushbody([])
        for child in children:
            child.walkabout(self)
        return "".join(self.popbody()).strip()

    def put(self, text: str) -> None:
        """Write text in place of the present node and all that it holds."""
        self.body.append(text)
        raise nodes.SkipNode

    def number(self, node: nodes.Element) -> str:
        return number(self.builder.env, node)

    def source(self, node: nodes.Element) -> str:
        """A note for the log, by which a fault is traced to its place in a chapter."""
        page = Path(self.builder.env.doc2path(self.curfilestack[-1], False)).as_posix()
        cells = [above for above in ancestors(node) if "cell" in above["classes"]]
        file, line = get_source_line(cells[0] if cells else node)
        where = f"{page}:{line}" if line and str(file).endswith(page) else page
        return f"\\mcsource{{{where}}}%\n"

    def dispatch_visit(self, node: nodes.Node) -> None:
        if isinstance(node, _BLOCKS) and not isinstance(node.parent, nodes.Admonition):
            # The blank line ends a paragraph, but a footnote's first follows its mark.
            runs_on = self.in_footnote and node.parent.index(node) == 1
            self.body.append(("" if runs_on else "\n") + self.source(node))
        super().dispatch_visit(node)

    def visit_paragraph(self, node: nodes.Element) -> None:
        pass

    def visit_literal(self, node: nodes.Element) -> None:
        """Inline code, which if it is long may be broken after a dot or the like."""
        text = node.astext().replace("\n", " ")
        pieces = (
            re.split(r"(?<=\w[._/(])(?=[a-zA-Z]{3})", text) if text[16:] else [text]
        )
        code = r"\mcjoint{}".join(map(self.encode, pieces))
        self.put(rf"\mcliteral{{{code}}}")

    def visit_title(self, node: nodes.Element) -> None:
        if not isinstance(section := node.parent, nodes.section):
            return super().visit_title(node)
        depth = sum(isinstance(above, nodes.section) for above in ancestors(section))
        self.in_title = 1
        title, digits = self.inner(node.children), self.number(section)
        self.in_title = 0
        if depth < 2:
            heading = rf"\mc{'section' if depth else 'chapter'}{{{digits}}}{{{title}}}"
        else:
            heading = rf"\{'sub' * min(depth - 1, 2)}section*{{{title}}}"
        labels = self.hypertarget_to(section)
        if not depth and ":doc" not in section["ids"]:
            labels += self.hypertarget(":doc", anchor=False)
        self.put(f"{heading}{labels}\n")

    def visit_document(self, node: nodes.Element) -> None:
        self.curfilestack.append(node["docname"])
        self.sectionlevel = 0

    def visit_target(self, node: nodes.Element) -> None:
        # A box writes its own labels.
        following = node.next_node(ascend=True)
        if not (node.get("refid") and isinstance(following, box)):
            super().visit_target(node)

    def visit_start_of_file(self, node: nodes.Element) -> None:
        self.curfilestack.append(node["docname"])

    def visit_index(self, node: nodes.Element) -> None:
        raise nodes.SkipNode

    def visit_container(self, node: nodes.Element) -> None:
        if "subject-index" in node["classes"]:
            self.put(f"\n\\begin{{mcindex}}\n{self.inner(node)}\n\\end{{mcindex}}\n")

    def depart_container(self, node: nodes.Element) -> None:
        pass

    def visit_box(self, node: nodes.Element) -> None:
        title = self.inner(node.children[0].children).replace(" · ", r"\mcaside ", 1)
        name, labels = f"mc{node['kind']}", self.hypertarget_to(node)
        self.no_latex_floats += 1
        body = self.inner(node.children[1:])
        self.no_latex_floats -= 1
        self.put(
            f"\n\\begin{{{name}}}{{{node['name']}}}{{{title}}}{{{labels}}}%\n"
            f"{body}\n\\end{{{name}}}\n"
        )

    def visit_math_block(self, node: nodes.Element) -> None:
        self.body.append(self.source(node))
        if node.get("nowrap"):
            return super().visit_math_block(node)
        maths = re.sub(r"\n\s*\n", "\n", node.astext().strip())
        if re.search(
            r"\\\\|&", re.sub(r"(?s)\\begin\{(.+?)\}.*?\\end\{\1\}", "", maths)
        ):
            maths = rf"\begin{{aligned}}{maths}\end{{aligned}}"
        if label := node.get("label"):
            maths += f"\n\\tag{{{self.number(node)}}}"
            maths += rf"\label{{equation:{node['docname']}:{label}}}"
        self.put(f"\\begin{{equation*}}\n{maths}\n\\end{{equation*}}\n")

    def visit_literal_block(self, node: nodes.Element) -> None:
        text, language = node.astext(), node.get("language", "default")
        output = "output" in node["classes"] or language in ("text", "none")
        lexer = self.highlighter.get_lexer(text, language, force=True, location=node)
        lists = (nodes.list_item, nodes.definition, addnodes.desc)
        depth = sum(isinstance(above, lists) for above in ancestors(node))
        columns = listings.COLUMNS - 6 * depth
        self.put(
            listings.listing(text, lexer, "mcoutput" if output else "mccode", columns)
        )

    visit_doctest_block = visit_literal_block

    def visit_figure(self, node: nodes.Element) -> None:
        captions = [child for child in node if isinstance(child, nodes.caption)]
        rest = self.inner(child for child in node if child not in captions)
        digits = self.number(node)
        if captions:
            self.in_caption += 1
            rest += rf"\mccaption{{{digits}}}{{{self.inner(captions[0].children)}}}"
            self.in_caption -= 1
        floats = digits and not self.no_latex_floats
        name, labels = "mcfloat" if floats else "mcfigure", self.hypertarget_to(node)
        self.put(f"\\begin{{{name}}}{labels}%\n{rest}\n\\end{{{name}}}\n")

    def visit_image(self, node: nodes.Element) -> None:
        if self.is_inline(node) or node["uri"] not in self.builder.images:
            return super().visit_image(node)
        image = rf"\mcimage{{{self.builder.images[node['uri']]}}}"
        if not inside(node, nodes.figure):
            image = f"\n\\begin{{mcfigure}}{image}\\end{{mcfigure}}\n"
        self.put(image)

    def visit_table(self, node: nodes.Element) -> None:
        def cell(entry: nodes.Element) -> tables.Cell:
            text = r"\par ".join(self.inner(part.children) for part in entry.children)
            classes = entry["classes"]
            align = "r" if "text-right" in classes else "l"
            align = "c" if "text-center" in classes else align
            return tables.Cell(text, tables.words(entry), align)

        head, body = (
            [
                [cell(entry) for entry in row.findall(nodes.entry)]
                for row in node.findall(nodes.row)
                if isinstance(row.parent, part)
            ]
            for part in (nodes.thead, nodes.tbody)
        )
        if isinstance(title := node.children[0], nodes.title):
            name = f"Table {self.number(node)}".strip()
            self.body.append(rf"\mctabletitle{{{name}}}{{{self.inner(title)}}}")
        if node["ids"]:
            self.body.append(self.hypertarget_to(node, anchor=True))
        fill, long = not inside(node, "cell_output"), not self.no_latex_floats
        self.put(tables.table(head, body, fill, long))

    def visit_desc(self, node: nodes.Element) -> None:
        self.body.append("\n\\begin{mcentry}\n")
        for part in node.children:
            if isinstance(part, addnodes.desc_signature):
                text = " ".join(part.astext().split())
                names = [name.astext() for name in part.findall(addnodes.desc_name)]
                pieces = ("", text, "")
                if names and (at := text.split("(")[0].rfind(names[0])) >= 0:
                    pieces = (text[:at], names[0], text[at + len(names[0]) :])
                arguments = "".join(f"{{{self.encode(piece)}}}" for piece in pieces)
                labels = self.hypertarget_to(part)
                self.body.append(f"\\mcsignature{{{labels}}}{arguments}\n")
            else:
                self.body.append(f"{self.inner(part.children)}\n")
        self.put("\\end{mcentry}\n")

    def visit_field_list(self, node: nodes.Element) -> None:
        """Run each field's items into one paragraph."""
        for field in node.findall(nodes.field):
            name, body = field.children
            listed = len(body) == 1 and isinstance(body[0], nodes.bullet_list)
            items = [
                self.inner(item.children) for item in (body[0] if listed else [body])
            ]
            text = r"\mcnext ".join(filter(None, items))
            self.body.append(f"\n\\mcfield{{{self.encode(name.astext())}}}{{{text}}}\n")
        raise nodes.SkipNode
