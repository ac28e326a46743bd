using System.Runtime.InteropServices;

namespace Strands.Peg;

/// <summary>Gathers a program's instructions, fills in their targets, and makes the improvements that need no grammar.</summary>
internal sealed class Assembler
{
    private readonly List<Instruction> _code = [];
    private readonly OrderedDictionary<CodePointSet, int> _sets = [];
    private readonly List<int> _labelAddresses = [];
    private readonly List<(int Label, string Name)> _names = [];

    /// <summary>A target that can be used before <see cref="Place"/> gives it an address.</summary>
    public int NewLabel(string? name = null)
    {
        if (name is not null)
            _names.Add((_labelAddresses.Count, name));
        _labelAddresses.Add(Instruction.NoTarget);
        return _labelAddresses.Count - 1;
    }

    public void Place(int label) => _labelAddresses[label] = _code.Count;

    public void Emit(Op op, int label = Instruction.NoTarget, int argument = 0) => _code.Add(new Instruction(op, argument, label));

    public void Emit(Op op, CodePointSet set, int label = Instruction.NoTarget)
    {
        _sets.TryAdd(set, _sets.Count);

        // What a test guards begins right after it, and is entered in no other way. So its first character can be the test.
        if (op == Op.Char && _code[^1].Op == Op.Test)
            _code[^1] = _code[^1] with { Op = Op.CharOrJump, Argument = _sets[set] };
        else
            Emit(op, label, _sets[set]);
    }

    public MachineProgram Finish()
    {
        Span<Instruction> code = CollectionsMarshal.AsSpan(_code);
        foreach (ref Instruction instruction in code)
        {
            if (instruction.Target != Instruction.NoTarget)
                instruction.Target = _labelAddresses[instruction.Target];
        }

        // Backwards, so that the target of a forward jump has been improved already.
        for (int address = code.Length - 1; address >= 0; address--)
        {
            ref Instruction instruction = ref code[address];
            if (instruction.Op == Op.Jump && code[instruction.Target].Op is Op.Jump or Op.Return or Op.ReturnNode or Op.Commit or Op.Grow)
                instruction = code[instruction.Target];
            else if (instruction.Op == Op.Call && code[address + 1].Op == Op.Return)
                instruction.Op = Op.Jump;
        }
        return new MachineProgram([.. code], [.. _sets.Keys], _names.ToLookup(name => _labelAddresses[name.Label], name => name.Name));
    }
}
