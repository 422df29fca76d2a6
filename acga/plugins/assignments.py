"""Tells the values that a module's text settles from those that running it decides.

A version holds the text. So it need not also hold `rate = 3`, but must hold `rate = read_rate()`.
"""

import ast
from collections import defaultdict
from contextlib import suppress

from acga.plugins.code import Describer

# Calls whose result follows from their arguments.
_PURE = {"uncompiled", "njit", "jit", "vectorize", "register_jitable", "jitclass", "partial"}
_PURE |= {"cache", "lru_cache", "staticmethod", "property", "namedtuple", "NamedTuple", "auto"}
_PURE |= {"array", "dtype", "dict", "set", "frozenset", "tuple", "float", "int", "field"}
_Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
_Display = ast.Tuple | ast.List | ast.Set | ast.Dict | ast.keyword
_Operation = ast.Attribute | ast.BinOp | ast.UnaryOp | ast.Call


class Assignments:
    """What each name is bound to in a text.

    A scope is "" for the module, or else a `__qualname__`. That of a function holds its defaults.
    """

    def __init__(self, text: str) -> None:
        self._nodes: defaultdict[tuple[str, str], list[ast.AST]] = defaultdict(list)
        self._scan(ast.parse(text), "")

    def settles(self, scope: str, name: str, value: object) -> bool:
        """Whether every run of the text must give the name this value."""
        nodes = self._nodes[scope, name]
        if not nodes:  # it came with `import *`, or with a decorator such as `dataclass`
            return callable(value)
        with suppress(ValueError, TypeError):
            literal = ast.literal_eval(nodes[0])
            return type(literal) is type(value) and Describer()(literal) == Describer()(value)
        if "<locals>" in scope and isinstance(nodes[0], ast.expr):
            return False  # the names in it may be arguments
        return self._is_fixed(scope, name, ())

    def _is_fixed(self, scope: str, name: str, outer: tuple[str, ...]) -> bool:
        nodes = self._nodes[scope, name]
        if name in outer or len({ast.dump(node) for node in nodes}) > 1:
            return False
        return not nodes or self._is_plain(nodes[0], (*outer, name) if not scope else outer)

    def _is_plain(self, node: ast.AST, outer: tuple[str, ...]) -> bool:
        """Whether it chooses nothing and reads nothing."""
        if isinstance(node, ast.Name):
            return isinstance(node.ctx, ast.Load) and self._is_fixed("", node.id, outer)
        if isinstance(node, ast.Call):
            callee = node.func.func if isinstance(node.func, ast.Call) else node.func
            name = ast.unparse(callee)
            if name.rpartition(".")[2] not in _PURE:
                # What a factory is given ends up in a closure, whose values count by themselves.
                return self._makes_one_function(name) and self._is_fixed("", name, outer)
        if isinstance(node, _Display | _Operation):
            parts = ast.iter_child_nodes(node)
            values = (one for one in parts if isinstance(one, ast.expr | ast.keyword))
            return all(self._is_plain(one, outer) for one in values)
        return isinstance(node, _Function | ast.ClassDef | ast.alias | ast.Constant)

    def _makes_one_function(self, name: str) -> bool:
        """Whether a function ends by returning its one inner function, and returns nothing else."""
        nodes = self._nodes["", name]
        if not (nodes and isinstance(factory := nodes[0], ast.FunctionDef)):
            return False
        *before, last = factory.body
        inner = [one.name for one in before if isinstance(one, ast.FunctionDef)]
        rest = (one for one in before if not isinstance(one, ast.FunctionDef))
        if any(isinstance(node, _Function | ast.Return) for one in rest for node in ast.walk(one)):
            return False
        return isinstance(last, ast.Return) and (
            isinstance(last.value, ast.Lambda) or [getattr(last.value, "id", None)] == inner
        )

    def _scan(self, node: ast.AST, scope: str) -> None:
        parts = list(ast.iter_child_nodes(node))
        if isinstance(node, _Function | ast.ClassDef):
            name = getattr(node, "name", "<lambda>")
            self._nodes[scope, name].append(node)
            scope = f"{scope}.{name}".lstrip(".")
            if not isinstance(node, ast.ClassDef):
                self._note_defaults(node.args, scope)
                scope += ".<locals>"
        elif isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                imported = alias.name if alias.asname else alias.name.partition(".")[0]
                origin = ast.alias(f"{getattr(node, 'module', '')}.{imported}")
                self._nodes[scope, alias.asname or imported].append(origin)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            parts = [node.value] if node.value else []
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                if not isinstance(target, ast.Name | ast.Attribute):
                    parts.append(target)
                elif node.value:
                    self._nodes[_place(target, scope)].append(node.value)
        elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
            self._nodes[_place(node, scope)].append(ast.Pass())  # as by a loop: any value
        elif isinstance(node, ast.Global):
            for name in node.names:
                self._nodes["", name].append(node)
        for part in parts:
            self._scan(part, scope)

    def _note_defaults(self, arguments: ast.arguments, scope: str) -> None:
        positional = reversed([*arguments.posonlyargs, *arguments.args])
        pairs = zip(positional, reversed(arguments.defaults), strict=False)
        keyword_only = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
        for argument, default in (*pairs, *keyword_only):
            if default:
                self._nodes[scope, argument.arg].append(default)


def _place(target: ast.Name | ast.Attribute, scope: str) -> tuple[str, str]:
    if isinstance(target, ast.Name):
        return scope, target.id
    return ast.unparse(target.value), target.attr
