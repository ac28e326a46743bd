"""Prints the modules of the standard library, without its tests, as one file."""
import ast
import pathlib
import sys
import sysconfig
import tokenize

root = pathlib.Path(sysconfig.get_path("stdlib"))
for path in sorted(root.rglob("*.py")):
    if {"test", "tests", "idle_test", "site-packages"} & set(path.relative_to(root).parts):
        continue
    with tokenize.open(path) as file:
        text = file.read()
    ast.parse(text)
    sys.stdout.buffer.write(text.encode() + b"\n")
