"""Times ast.parse on a file. The collector of cycles is off, which is its best case."""
import ast
import gc
import pathlib
import sys
import time

text = pathlib.Path(sys.argv[1]).read_text(encoding="utf-8")
gc.disable()
started = time.perf_counter()
tree = ast.parse(text)
print(f"seconds={time.perf_counter() - started}")
