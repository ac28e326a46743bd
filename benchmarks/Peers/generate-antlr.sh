#!/usr/bin/env bash
# Generates the C# of the ANTLR peers, which the next build of the benchmarks then includes. It needs npm, but no Java.
set -euo pipefail
cd "$(dirname "$0")/Antlr"

# The project takes the folder's presence to mean that it is complete.
rm -rf Generated
trap 'rm -rf Generated' ERR
npx --yes antlr-ng@1.0.10 -Dlanguage=CSharp --package Strands.Benchmarks --generate-listener false -o Generated -- Json.g4 Lua.g4
