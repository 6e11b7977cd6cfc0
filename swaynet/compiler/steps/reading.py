"""From a function's code to steps, by way of Numba's IR.

A rule that is typed at the prompt, or sent to a sweep's worker, has no source, so we cannot use the
syntax tree. Numba keeps up with Python's opcodes, and we name only the few that it lacks.
"""

import dis
import inspect
from types import CellType, CodeType, FunctionType

from numba.core import bytecode as numba_bytecode
from numba.core import byteflow, interpreter, ir

from swaynet.compiler.refusals import Refusal
from swaynet.compiler.steps.step import Blocks, Call, Inner, Step

# Numba has no expression for these. They become attributes, with names that no user can write.
SUPER, FORMAT = "super ", "format "
COLLECT = "collect "  # the method by which a comprehension adds to its list or set
_MENDED = ("LOAD_SUPER_ATTR", "FORMAT_VALUE", "FORMAT_WITH_SPEC", "CONVERT_VALUE", "SET_ADD")
_SHORT_CUT = ("COPY", "LOAD_COMMON_CONSTANT", "IS_OP", "POP_JUMP_IF_FALSE")
CHANGES_A_GLOBAL = "global variables cannot be changed."
_ABSENT = {
    "PUSH_EXC_INFO": "try and with are not available. Test with if instead.",
    "STORE_GLOBAL": CHANGES_A_GLOBAL,
    "IMPORT_NAME": "import is not available. Move it to the top of the file.",
    "DELETE_FAST": "del works on items, but not on variables.",
    "UNPACK_EX": "a * cannot collect the rest there. Take a slice instead.",
    "MATCH_CLASS": "match can compare with constants only.",
}
_UNKNOWN = "this kind of statement is not available."
_PLAIN = {
    "getiter": "iterate", "iternext": "next", "pair_first": "first", "pair_second": "second",
    "cast": "copy",
}  # fmt: skip


class _Global(str):
    """A name that the user's code looks up, as opposed to a function that Numba puts in."""


class _Reader(interpreter.Interpreter):
    """Numba's translation, less its short cuts, which lose values in some expressions."""

    def store(self, value: ir.Inst, name: str, redefine: bool = False) -> ir.Var:
        self.current_block.append(ir.Assign(value, self.get(name), self.loc))
        self.definitions[name].append(value)
        return self.get(name)

    def get(self, name: str) -> ir.Var:
        return self.current_scope.get_or_define(
            name.replace(".0", "implicit0", name == ".0"), self.loc
        )

    def get_global_value(self, name: str) -> _Global:
        return _Global(name)

    def post_process(self, peepholes: object, function: ir.FunctionIR) -> ir.FunctionIR:
        return function

    def _remove_unused_temporaries(self) -> None:
        pass

    def _variable(self, instruction: numba_bytecode.ByteCodeInst) -> str:
        return self.func_id.code._varname_from_oparg(instruction.arg)

    def op_LOAD_CONST(self, inst: numba_bytecode.ByteCodeInst, res: str) -> None:
        """Numba would build a set anew, in another order, and mix up the parts of two tuples."""
        value = self.code_consts[inst.arg]
        if isinstance(value, tuple):
            parts = [self.store(ir.Const(v, self.loc), f"{res}.{k}") for k, v in enumerate(value)]
            self.store(ir.Expr.build_tuple(parts, self.loc), res)
        else:
            self.store(ir.Const(value, self.loc), res)

    def op_LOAD_DEREF(self, inst: numba_bytecode.ByteCodeInst, res: str) -> None:
        self.store(self.get(self._variable(inst)), res)

    op_LOAD_CLOSURE = op_LOAD_DEREF

    def op_STORE_DEREF(self, inst: numba_bytecode.ByteCodeInst, value: str) -> None:
        self.store(self.get(value), self._variable(inst))

    def op_STORE_FAST(self, inst: numba_bytecode.ByteCodeInst, value: str) -> None:
        self.op_STORE_DEREF(inst, value)

    def op_LOAD_FAST_AND_CLEAR(self, inst: numba_bytecode.ByteCodeInst, res: str) -> None:
        self.store(ir.Expr("save", self.loc, value=self.get(self._variable(inst))), res)

    def op_LIST_APPEND(
        self, inst: numba_bytecode.ByteCodeInst, target: str, value: str, appendvar: str, res: str
    ) -> None:
        method = self.store(ir.Expr.getattr(self.get(target), COLLECT, self.loc), appendvar)
        self.store(ir.Expr.call(method, (self.get(value),), (), self.loc), res)


def read(code: CodeType, is_outermost: bool = False) -> Blocks:
    """A function's bytecode as blocks of steps."""
    code = _without_short_cuts(code)
    _check(code, is_outermost)
    # Without try, all that the table of exceptions does is to tidy up after comprehensions.
    plain = _mended(code).replace(
        co_exceptiontable=b"", co_flags=code.co_flags & ~inspect.CO_GENERATOR
    )
    cells = tuple(CellType() for _ in code.co_freevars)
    identity = numba_bytecode.FunctionIdentity.from_function(FunctionType(plain, {}, closure=cells))
    reader = _Reader(identity)
    try:
        function = reader.interpret(numba_bytecode.ByteCode(identity))
    except Exception:  # Numba raises many kinds
        raise Refusal(_UNKNOWN, reader.loc.line) from None
    blocks = {
        label: [_step(statement) for statement in block.body]
        for label, block in sorted(function.blocks.items())
    }
    line = code.co_firstlineno
    start = [Step("unset", name, (), line) for name in (*code.co_varnames, *code.co_cellvars)]
    if is_outermost:
        start += [Step("captured", name, (), line, name) for name in code.co_freevars]
    blocks[min(blocks)][:0] = start
    return blocks


def _check(code: CodeType, is_outermost: bool) -> None:
    """Refuses what no rule may contain, such as `try`."""
    line, is_expression = code.co_firstlineno, code.co_name == "<genexpr>"
    if code.co_flags & (inspect.CO_VARKEYWORDS | inspect.CO_COROUTINE):
        raise Refusal("**keywords and async are not available.", line)
    instructions = list(dis.get_instructions(code))
    # Whatever else a try has brought in, it is the try that the user should hear of.
    for each in sorted(instructions, key=lambda each: each.opname not in _ABSENT):
        line, name = (each.positions and each.positions.lineno) or line, each.opname
        if name in _ABSENT:
            raise Refusal(_ABSENT[name], _line_of_try(code) if name == "PUSH_EXC_INFO" else line)
        if name == "YIELD_VALUE" and not is_expression:
            raise Refusal("yield is not available. Return a list instead.", line)
        if is_outermost and name == "STORE_DEREF" and each.argval in code.co_freevars:
            raise Refusal(_ABSENT["STORE_GLOBAL"], line)
        is_known = hasattr(byteflow.TraceRunner, f"op_{name}") or name in _MENDED
        if not (is_known or name == "EXTENDED_ARG") or (name == "RAISE_VARARGS" and each.arg != 1):
            raise Refusal(_UNKNOWN, line)


def _line_of_try(code: CodeType) -> int:
    start = dis.Bytecode(code).exception_entries[0].start  # type: ignore[attr-defined]
    lines = [line for first, _, line in code.co_lines() if line and first < start]
    return lines[-1] if lines else code.co_firstlineno


def _without_short_cuts(code: CodeType) -> CodeType:
    """Python 3.14 writes `any(x for …)` twice: as a loop, and as a call if `any` is another."""
    instructions = [each for each in dis.get_instructions(code) if each.opname != "EXTENDED_ARG"]
    program = bytearray(code.co_code)
    for place, first in enumerate(instructions):
        following = instructions[place : place + len(_SHORT_CUT)]
        if tuple(each.opname for each in following) == _SHORT_CUT:  # it jumps to the call
            n_words = (following[-1].argval - first.offset) // 2
            program[first.offset : following[-1].argval] = [dis.opmap["NOP"], 0] * n_words
    return code.replace(co_code=bytes(program))


def _mended(code: CodeType) -> CodeType:
    """`super().name` becomes `(super, cls, self).<SUPER + name>`, and so on."""
    if not any(each.opname in _MENDED for each in dis.get_instructions(code)):
        return code
    from bytecode import Bytecode, Instr

    def attribute(name: str, of: int, is_method: bool = False) -> list[tuple[str, object]]:
        has_flag = "LOAD_SUPER_ATTR" in dis.opmap
        return [("BUILD_TUPLE", of), ("LOAD_ATTR", (is_method, name) if has_flag else name)]

    program, kept = Bytecode.from_code(code), []
    for old in program:
        match getattr(old, "name", ""), getattr(old, "arg", None):
            case "LOAD_SUPER_ATTR", (is_method, _, name):
                new = attribute(SUPER + name, of=3, is_method=is_method)
            case "FORMAT_VALUE", int(flags):
                new = attribute(f"{FORMAT}{flags & 3}", of=2 if flags & 4 else 1)
            case "FORMAT_WITH_SPEC", _:
                new = attribute(f"{FORMAT}0", of=2)
            case "CONVERT_VALUE", int(conversion):
                new = attribute(f"{FORMAT}{int(conversion)}", of=1)
            case "SET_ADD", depth:  # Numba looks for the set in the wrong place
                new = [("LIST_APPEND", depth)]
            case _:
                kept.append(old)
                continue
        kept += [Instr(name, argument, location=old.location) for name, argument in new]  # type: ignore[arg-type, union-attr]
    program[:] = kept
    return program.to_code()


def _step(statement: ir.Stmt) -> Step:
    """Our step for one statement of Numba's IR."""
    line = statement.loc.line

    def step(action: str, *inputs: ir.Var, detail: object = None) -> Step:
        target = statement.target.name if isinstance(statement, ir.Assign) else ""
        return Step(action, target, tuple(each.name for each in inputs), line, detail)

    match each := statement.value if isinstance(statement, ir.Assign) else statement:
        case ir.Var():
            return step("copy", each)
        case ir.Arg():
            return step("argument", detail=each.name)
        case ir.Global(value=_Global()):
            return step("global", detail=each.name)
        case ir.Const() | ir.Global():
            return step("constant", detail=each.value)
        case ir.Yield():
            return step("yield", each.value)
        case ir.SetAttr():
            return step("set attribute", each.target, each.value, detail=each.attr)
        case ir.SetItem():
            return step("set item", each.target, each.index, each.value)
        case ir.DelItem():
            return step("delete item", each.target, each.index)
        case ir.Jump():
            return step("jump", detail=(each.target,))
        case ir.Branch():
            return step("branch", each.cond, detail=(each.truebr, each.falsebr))
        case ir.Return():
            return step("return", each.value)
        case ir.Raise():
            return step("raise", each.exception)
        case ir.Expr(op="call") if each.varkwarg is None:
            star = [each.vararg] if each.vararg else []
            call = Call(tuple(name for name, _ in each.kws), bool(star))
            return step("call", each.func, *each.args, *star, *dict(each.kws).values(), detail=call)
        case ir.Expr(op="binop" | "inplace_binop"):
            return step("binary", each.lhs, each.rhs, detail=each.fn)
        case ir.Expr(op="unary"):
            return step("unary", each.value, detail=each.fn)
        case ir.Expr(op="getattr"):
            return step("attribute", each.value, detail=each.attr)
        case ir.Expr(op="getitem"):
            return step("item", each.value, each.index)
        case ir.Expr(op="static_getitem"):
            return step("part", each.value, detail=each.index)
        case ir.Expr(op="exhaust_iter"):
            return step("unpack", each.value, detail=each.count)
        case ir.Expr(op="build_tuple" | "build_list" | "build_set"):
            return step(each.op.removeprefix("build_"), *each.items)
        case ir.Expr(op="build_map"):
            return step("dict", *(part for pair in each.items for part in pair))
        case ir.Expr(op="make_function"):
            inner = Inner(each.code, {name: name for name in each.code.co_freevars})
            return step("function", *filter(None, [each.defaults]), detail=inner)
        case ir.Expr(op="list_to_tuple"):
            return Step("freeze", statement.target.name, tuple(each.info), line)
        case ir.Expr(op=name) if name == "save" or name in _PLAIN:
            return step(_PLAIN.get(name, name), each.value)
    raise Refusal(_UNKNOWN, line)
