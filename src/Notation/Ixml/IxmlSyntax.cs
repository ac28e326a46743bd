namespace Strands;

/// <summary>A rule's name where it is defined or used, with the mark and the alias that it has there.</summary>
internal sealed record NamingSyntax(char? Mark, NameSyntax Name, string? Alias) : ExpressionSyntax(Name.Place);

internal sealed record InsertionSyntax(string Text, SourceSpan Place) : ExpressionSyntax(Place);

internal sealed record IxmlRule(NamingSyntax Naming, ChoiceSyntax Body);
