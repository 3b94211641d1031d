"""Nodes for print, and questions about a node's place in the book."""

from collections.abc import Iterator

from docutils import nodes
from sphinx import addnodes
from sphinx.environment import BuildEnvironment


class box(nodes.General, nodes.Element):
    """A theorem, exercise or the like. It has a kind, a name, and a box_title first."""


class box_title(nodes.TextElement):
    """The author's own title for a box, which may be empty."""


def latex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")


def ancestors(node: nodes.Node) -> Iterator[nodes.Element]:
    while node.parent is not None:
        node = node.parent
        yield node


def inside(node: nodes.Node, what: type | str) -> bool:
    """Whether a node is within one of a given type, or with a given CSS class."""
    return any(
        what in above["classes"] if isinstance(what, str) else isinstance(above, what)
        for above in ancestors(node)
    )


def page_of(env: BuildEnvironment, node: nodes.Node) -> str:
    files = (a for a in ancestors(node) if isinstance(a, addnodes.start_of_file))
    return next((file["docname"] for file in files), env.config.root_doc)


def number(env: BuildEnvironment, node: nodes.Element) -> str:
    """The number that a section, figure, equation or box has on the site, if any."""
    page = page_of(env, node)
    if isinstance(node, nodes.section):
        top = not isinstance(node.parent, nodes.section)
        anchor = "" if top else f"#{node['ids'][0]}"
        found = [env.toc_secnumbers.get(page, {}).get(anchor) or ()]
    else:
        kinds = env.toc_fignumbers.get(page, {}).values()
        found = [kind[id_] for kind in kinds for id_ in node["ids"] if id_ in kind]
    return ".".join(map(str, found[0])) if found else ""
