"""Prints a line for each file of the standard library that ast.parse accepts: its path, its encoding, and its functions and classes."""
import ast
import pathlib
import sysconfig
import tokenize
import warnings

warnings.simplefilter("ignore")
for path in sorted(pathlib.Path(sysconfig.get_path("stdlib")).rglob("*.py")):
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):
        continue
    with path.open("rb") as file:
        encoding = tokenize.detect_encoding(file.readline)[0]
    found = [node for node in ast.walk(tree) if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef))]
    found.sort(key=lambda node: (node.lineno, node.col_offset))
    kinds = ["class" if isinstance(node, ast.ClassDef) else "function" for node in found]
    definitions = [f"{kind}:{ascii(node.name)[1:-1]}:{node.lineno}-{node.end_lineno}" for kind, node in zip(kinds, found)]
    print(path, encoding, " ".join(definitions), sep="\t")
