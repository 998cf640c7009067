"""Every code that the source can give a `Finding`, found by following its first argument.

A function that passes one of its parameters on as a code is followed to its callers in turn.
"""

import ast
from collections import defaultdict
from dataclasses import dataclass

# Calls are matched by name, and these share theirs with functions that make findings.
_NAMESAKES = ("logger.", "messages.", "guards.refusal")


@dataclass(frozen=True)
class Sink:
    """A function's parameter that becomes a code, with `before` put in front of it."""

    function: str
    parameter: str
    position: int | None
    # How the paths of its callers begin: a private function is called only from its own module.
    within: str = ""
    before: str = ""


def codes_in(sources):
    """Return the codes in `sources`, given by path, and the expressions that cannot be followed."""
    search = _Search({path: ast.parse(text) for path, text in sources.items()})
    search.follow(Sink("Finding", "code", 0))
    search.follow(Sink("Doubt", "code", 0, within="screening/formats/"))
    return search.codes, search.unfollowed


def _name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", None)


class _Search:
    def __init__(self, trees):
        self.codes, self.unfollowed, self.followed = {}, set(), set()
        self.calls, self.constants = defaultdict(list), defaultdict(list)
        for path, tree in trees.items():
            self._index(path, tree, ())
            for node in tree.body:
                if isinstance(node, ast.Assign) and isinstance(node.value, ast.Constant):
                    self.constants[_name_of(node.targets[0])].append((path, node.value))

    def _index(self, path, node, scopes):
        if isinstance(node, ast.Call) and not ast.unparse(node.func).startswith(_NAMESAKES):
            call = node
            if _name_of(node.func) == "partial" and node.args:
                call = ast.Call(node.args[0], node.args[1:], node.keywords)
            self.calls[_name_of(call.func)].append((path, call, scopes))
        inner = (node, *scopes) if isinstance(node, ast.FunctionDef) else scopes
        for child in ast.iter_child_nodes(node):
            self._index(path, child, inner)

    def follow(self, sink):
        if sink in self.followed:
            return
        self.followed.add(sink)
        for path, call, scopes in self.calls[sink.function]:
            if not path.startswith(sink.within):
                continue
            given = [word.value for word in call.keywords if word.arg == sink.parameter]
            if sink.position is not None:
                given += call.args[sink.position : sink.position + 1]
            for argument in given:
                self._resolve(argument, path, scopes, sink.before)

    def _resolve(self, node, path, scopes, before):
        match node:
            case ast.Constant(value=str(text)):
                self.codes[before + text] = path
            case ast.IfExp():
                for branch in (node.body, node.orelse):
                    self._resolve(branch, path, scopes, before)
            case ast.JoinedStr([ast.Constant(start), ast.FormattedValue(ast.Name() as name)]):
                self._resolve(name, path, scopes, before + start)
            case ast.Name() if self._resolve_local(node.id, path, scopes, before):
                pass
            case ast.Name() | ast.Attribute() if found := self.constants[_name_of(node)]:
                own = [each for each in found if each[0] == path]
                for where, value in own or found:
                    self._resolve(value, where, (), before)
            case _:
                self.unfollowed.add((path, ast.unparse(node)))

    def _resolve_local(self, name, path, scopes, before):
        for function in scopes:
            values = list(_assigned(function, name))
            for value in values:
                self._resolve(value, path, scopes, before)
            positional = [one.arg for one in function.args.args if one.arg not in ("self", "cls")]
            if name in positional or name in [one.arg for one in function.args.kwonlyargs]:
                position = positional.index(name) if name in positional else None
                private = function.name.startswith("_") or function is not scopes[-1]
                self.follow(Sink(function.name, name, position, path if private else "", before))
                return True
            if values:
                return True
        return False


def _assigned(function, name):
    """Yield what is assigned to `name`: alone, or in its place among several names."""
    for node in ast.walk(function):
        if not isinstance(node, ast.Assign):
            continue
        for target in node.targets:
            if _name_of(target) == name:
                yield node.value
            for at, part in enumerate(getattr(target, "elts", ())):
                if _name_of(part) == name:
                    yield node.value.elts[at] if isinstance(node.value, ast.Tuple) else node.value
