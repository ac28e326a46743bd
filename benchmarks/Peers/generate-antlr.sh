#!/usr/bin/env bash
# Generates the C# of the ANTLR peers, which the next build of the benchmarks then includes. It needs npm, but no Java.
set -eEuo pipefail
cd "$(dirname "$0")/Antlr"

# The project takes the folder's presence to mean that it is complete.
rm -rf Generated
trap 'rm -rf Generated' ERR
generate() { npx --yes antlr-ng@1.0.10 -Dlanguage=CSharp --generate-listener false "$@"; }
generate --package Strands.Benchmarks -o Generated -- Json.g4 Lua.g4

# The published grammars stay in the corpus. Their C# adds half a minute to the build.
for grammar in ${STRANDS_CORPUS:+java-java20/Java20 sql-tsql/TSql sql-sqlite/SQLite sql-mariadb/MariaDB css3/css3 xml/XML}; do
  name=${grammar#*/}
  generate --package "Published.$name" -o "Generated/$name" --lib "Generated/$name" -- "$STRANDS_CORPUS/antlr/$grammar"{Lexer,Parser}.g4
done
