"""The public names are fixed for good, so none may appear or vanish unnoticed.

After adding one on purpose, run ``python -m tests.test_public`` to rewrite public.txt.
"""

import ast
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import pytest

import mcbook

ROOT = Path(__file__).parents[1]
PINNED = Path(__file__).with_name("public.txt")
REEXPORTED = {"mcbook.checks", "mcbook.estimation"}  # documented as mcbook.NAME

MODULES = [mcbook] + [
    importlib.import_module(found.name)
    for found in pkgutil.walk_packages(mcbook.__path__, "mcbook.")
    if "._" not in found.name
]
DOCUMENTED = [module for module in MODULES if module.__name__ not in REEXPORTED]
each_module = pytest.mark.parametrize("module", MODULES, ids=lambda m: m.__name__)


def exports(module):
    pairs = ((name, getattr(module, name)) for name in module.__all__)
    return {name: value for name, value in pairs if not inspect.ismodule(value)}


def members(cls):
    """Public methods and properties, with those inherited from within the package."""
    names = {
        name
        for base in cls.__mro__
        if base.__module__.startswith("mcbook")
        for name, value in vars(base).items()
        if name[0] != "_" and hasattr(value, "__get__")
    }
    return {name: getattr(cls, name) for name in sorted(names)}


def parameters(value):
    """A signature without its annotations, or nothing for a constant or a property."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception)):
        return ""
    kept = [
        p.replace(annotation=p.empty)
        for p in inspect.signature(value).parameters.values()
        if p.name != "self" and p.name[0] != "_"
    ]
    return str(inspect.Signature(kept))


def surface():
    public = {
        f"{module.__name__}.{name}": value
        for module in DOCUMENTED
        for name, value in sorted(exports(module).items())
    }
    for name, value in public.items():
        yield name + parameters(value)
        if inspect.isclass(value):
            # A method is listed once, under the public class that introduces it.
            bases = [base for base in value.__mro__[1:] if base in public.values()]
            for key, member in members(value).items():
                if not any(hasattr(base, key) for base in bases):
                    yield f"{name}.{key}{parameters(member)}"


def test_names_and_signatures_are_the_pinned_ones():
    assert list(surface()) == PINNED.read_text("utf-8").splitlines()


@each_module
def test_a_public_module_exports_every_public_name_that_it_defines(module):
    defined = set()
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined.add(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names = (n for n in ast.walk(node) if isinstance(n, ast.Name))
            defined |= {n.id for n in names if isinstance(n.ctx, ast.Store)}
    assert {name for name in defined if name[0] != "_"} <= set(module.__all__)


@each_module
def test_everything_public_has_a_docstring(module):
    assert module.__doc__
    for name, value in exports(module).items():
        if not callable(value):
            assert re.search(rf"#: .*\n{name} =", inspect.getsource(module)), name
            continue
        # A dataclass without a docstring is given its signature as one.
        assert value.__doc__ and not value.__doc__.startswith(f"{name}("), name
        for key, member in members(value).items() if inspect.isclass(value) else ():
            assert inspect.getdoc(member), f"{name}.{key}"


def test_the_api_page_shows_every_public_name():
    page = (ROOT / "chapters" / "api.rst").read_text("utf-8")
    shown = set(re.findall(r"autoclass:: (\S+)", page))
    for name, listed in re.findall(r"automodule:: (\S+)\n +:members:(.*)", page):
        names = re.findall(r"\w+", listed) or exports(importlib.import_module(name))
        shown |= {f"{name}.{member}" for member in names}
    assert shown == {f"{m.__name__}.{name}" for m in DOCUMENTED for name in exports(m)}
    for name in REEXPORTED:
        assert set(importlib.import_module(name).__all__) <= set(mcbook.__all__)


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in surface()), "utf-8")
