"""Python, by way of `ast`."""

from __future__ import annotations

import ast
import re
import textwrap
import warnings
from collections.abc import Iterable

from epilib.model.readers.scripts.tree import EMPTY, Node, Unparsed

_SIGNS = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "^",
    ast.MatMult: "@",
    ast.UAdd: "+",
    ast.USub: "-",
    ast.Not: "not",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Mod: "%",
    ast.FloorDiv: "//",
    ast.BitXor: "xor",
}
_WORDS = {"IfExp": "if", "BoolOp": "and/or", "Compare": "a comparison", "JoinedStr": "text"}
#: Decorators that leave a function's meaning as it is.
_PLAIN_DECORATOR = re.compile(r"(\w+\.)*(n?jit|autojit|staticmethod|dataclass|(lru_)?cache)\b")
_OLD_PRINT = re.compile(r"(?m)^([ \t]*)print[ \t]+(?=[^\s(=])")


def parse_python(text: str, first_line: int, notes: list[str]) -> Node:
    # Code that is copied from a web page has spaces that do not break.
    text = re.sub(r"[^\S\n\t]", " ", text)
    # A notebook's magics and shell commands are not Python. Those that run another file may set anything.
    text = re.sub(r"(?m)^([ \t]*)%(?:run|load|store) .*", r"\1exec()", textwrap.dedent(text))
    text = re.sub(r"(?m)^(?:%%?[a-z]{3}|![a-z]).*|^(?:pip|conda) install .*", "", text)
    try:
        try:
            module = _parsed(text)
        except SyntaxError:
            module = _parsed(_OLD_PRINT.sub(r"\1pass; ", text.expandtabs()))
            notes.append("This is Python 2, in which 1/7 may be 0. Every `/` was read as true division.")
    except SyntaxError as error:
        raise Unparsed(first_line - 1 + (error.lineno or 1), error.msg) from None
    except (ValueError, MemoryError) as error:
        raise Unparsed(first_line, str(error) or "this is nested too deeply") from None
    return _Converter(first_line - 1).block(module.body)


def _parsed(text: str) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(text)


class _Converter:
    def __init__(self, offset: int) -> None:
        self.offset = offset

    def node(self, source: ast.AST, kind: str, text: str = "", *parts: Node) -> Node:
        return Node(kind, self.offset + getattr(source, "lineno", 1), text, parts)

    def block(self, statements: Iterable[ast.stmt]) -> Node:
        return Node("block", 0, "", tuple(map(self.statement, statements)))

    def statement(self, s: ast.stmt) -> Node:
        match s:
            case ast.Expr(value):
                return self.expression(value)
            case ast.Assign(targets, value):
                made = self.expression(value)
                for target in targets:
                    made = self.node(s, "assign", "", self.expression(target), made)
                return made
            case ast.AnnAssign(target, _, value):
                return self.node(s, "assign", "", self.expression(target), self.expression(value))
            case ast.AugAssign(target, sign, value):
                return self.node(s, "assign", _sign(sign), self.expression(target), self.expression(value))
            case ast.Return(value):
                return self.node(s, "return", "", self.expression(value))
            case ast.FunctionDef(name, arguments, body):
                if "staticmethod" in map(ast.unparse, s.decorator_list):
                    # Every method then takes its object first.
                    arguments.posonlyargs.insert(0, ast.arg("~"))
                return self.definition(
                    s, self.node(s, "function", name, self.formals(arguments), self.block(body))
                )
            case ast.ClassDef(name, bases, _, body):
                return self.definition(
                    s, self.node(s, "class", name, self.block(body), *map(self.expression, bases))
                )
            case ast.If(test, body, otherwise):
                return self.node(
                    s, "if", "if", self.expression(test), self.block(body), self.block(otherwise)
                )
            case ast.For(target, items, body, otherwise):
                parts = (self.expression(items), self.expression(target), self.block([*body, *otherwise]))
                return self.node(s, "uncertain", "for", *parts)
            case ast.While(test, body, otherwise):
                return self.node(
                    s, "uncertain", "while", self.expression(test), EMPTY, self.block([*body, *otherwise])
                )
            case ast.With(items, body):
                opened = [
                    self.node(
                        s, "assign", "", self.expression(item.optional_vars), self.node(s, "other", "with")
                    )
                    for item in items
                ]
                return self.node(s, "block", "", *opened, self.block(body))
            case ast.Import(names):
                return self.node(s, "block", "", *(self.imported(s, "", alias) for alias in names))
            case ast.ImportFrom(module, names):
                return self.node(
                    s, "block", "", *(self.imported(s, f"{module or ''}.", alias) for alias in names)
                )
            case ast.Global(names) | ast.Nonlocal(names):
                return self.node(
                    s, "global", type(s).__name__.lower(), *(self.node(s, "name", name) for name in names)
                )
            case ast.Pass() | ast.Assert() | ast.Break() | ast.Continue() | ast.Raise():
                return self.node(s, "block")
            case ast.Delete(targets):
                gone = self.node(s, "other", "del")
                # To delete an item moves the others, so its owner is lost too.
                owners = [target.value if isinstance(target, ast.Subscript) else target for target in targets]
                return self.node(
                    s,
                    "block",
                    "",
                    *(self.node(s, "assign", "", self.expression(owner), gone) for owner in owners),
                )
        return self.node(s, "uncertain", type(s).__name__.lower(), EMPTY, EMPTY, self.block(_inner(s)))

    def definition(self, s: ast.FunctionDef | ast.ClassDef, value: Node) -> Node:
        if not all(_PLAIN_DECORATOR.match(ast.unparse(decorator)) for decorator in s.decorator_list):
            value = self.node(s, "call", "(", self.node(s, "other", "a decorator"), value)
        return self.node(s, "assign", "", self.node(s, "name", s.name), value)

    def imported(self, s: ast.stmt, prefix: str, alias: ast.alias) -> Node:
        path = alias.name if prefix or alias.asname else alias.name.partition(".")[0]
        return self.node(s, "import", prefix + path, self.node(s, "name", alias.asname or path))

    def formals(self, arguments: ast.arguments) -> Node:
        plain = [*arguments.posonlyargs, *arguments.args]
        defaults = [None] * (len(plain) - len(arguments.defaults)) + list(arguments.defaults)
        pairs = [(a, a.arg, default) for a, default in zip(plain, defaults, strict=True)]
        if arguments.vararg:
            pairs.append((arguments.vararg, f"*{arguments.vararg.arg}", None))
        pairs += [(a, a.arg, d) for a, d in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)]
        if arguments.kwarg:
            pairs.append((arguments.kwarg, f"**{arguments.kwarg.arg}", None))
        keywords = (self.node(a, "keyword", name, self.expression(default)) for a, name, default in pairs)
        return Node("list", 0, "", tuple(keywords))

    def expression(self, e: ast.expr | None) -> Node:
        match e:
            case None:
                return EMPTY
            case ast.Constant(str(text)):
                return self.node(e, "string", text)
            case ast.Constant(None | bool() as word):
                return self.node(e, "name", str(word))
            case ast.Constant(int(number) | float(number)) if abs(number) <= 1e308:
                return self.node(e, "number", repr(number))
            case ast.Name(name):
                return self.node(e, "name", name)
            case ast.BinOp():
                return self.chain(e)
            case ast.UnaryOp(sign, operand):
                return self.node(e, "unary", _sign(sign), self.expression(operand))
            case ast.Compare(left, [sign], [right]):
                return self.node(e, "binary", _sign(sign), self.expression(left), self.expression(right))
            case ast.Attribute(owner, name):
                return self.node(e, "field", name, self.expression(owner))
            case ast.Subscript(owner, ast.Tuple(places)):
                return self.node(e, "index", "[", *map(self.expression, (owner, *places)))
            case ast.Subscript(owner, place):
                return self.node(e, "index", "[", self.expression(owner), self.expression(place))
            case ast.Slice(start, stop, step):
                return self.node(e, "slice", "", *map(self.expression, (start, stop, step)))
            case ast.Call(function, arguments, keywords):
                named = [self.node(k, "keyword", k.arg or "**", self.expression(k.value)) for k in keywords]
                return self.node(e, "call", "(", *map(self.expression, (function, *arguments)), *named)
            case ast.Starred(value):
                return self.node(e, "keyword", "*", self.expression(value))
            case ast.List(items) | ast.Tuple(items):
                return self.node(e, "list", "list", *map(self.expression, items))
            case ast.Dict(keys, values) if all(key is None or _is_text(key) for key in keys):
                names = [str(key.value) if isinstance(key, ast.Constant) else "**" for key in keys]
                entries = (
                    self.node(v, "keyword", name, self.expression(v))
                    for name, v in zip(names, values, strict=True)
                )
                return self.node(e, "list", "record", *entries)
            case ast.Lambda(arguments, body):
                result = self.node(e, "return", "", self.expression(body))
                return self.node(e, "function", "", self.formals(arguments), result)
            case ast.NamedExpr(target, value):
                return self.node(e, "assign", "", self.expression(target), self.expression(value))
            case ast.ListComp(item, loops) | ast.GeneratorExp(item, loops):
                # As a function, the loop's variables hide the script's and do not change them.
                variables = {
                    x.id: None for loop in loops for x in ast.walk(loop.target) if isinstance(x, ast.Name)
                }
                formals = self.node(
                    e, "list", "", *(self.node(e, "keyword", name, EMPTY) for name in variables)
                )
                each = self.node(e, "function", "", formals, self.expression(item))
                return self.node(e, "call", "(", self.node(e, "other", "for"), each)
            case ast.DictComp() | ast.SetComp():
                return self.node(e, "other", "for")
        assert e is not None
        inner = [self.expression(part) for part in ast.iter_child_nodes(e) if isinstance(part, ast.expr)]
        return self.node(e, "other", _WORDS.get(type(e).__name__, ""), *inner)

    def chain(self, e: ast.expr) -> Node:
        """A sum may be far longer than the stack is deep."""
        links = []
        while isinstance(e, ast.BinOp):
            links.append(e)
            e = e.left
        made = self.expression(e)
        for link in reversed(links):
            made = self.node(link.right, "binary", _sign(link.op), made, self.expression(link.right))
        return made


def _sign(sign: ast.AST) -> str:
    return _SIGNS.get(type(sign), type(sign).__name__.lower())


def _is_text(e: ast.expr) -> bool:
    return isinstance(e, ast.Constant) and isinstance(e.value, str)


def _inner(statement: ast.AST) -> Iterable[ast.stmt]:
    """The statements in the branches of `try` and `match`."""
    for part in ast.iter_child_nodes(statement):
        if isinstance(part, ast.stmt):
            yield part
        elif isinstance(part, ast.ExceptHandler | ast.match_case):
            yield from part.body
