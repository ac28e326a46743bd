#!/usr/bin/env perl
# Times Marpa::R2's thin interface recognizing a list of token names. The grammar is plain BNF whose literals are those names.
use v5.36;
use FindBin;
use lib $FindBin::Bin;
use MarpaPeer qw(read_text thin_grammar recognize bocage measure);

@ARGV == 2 or die "usage: $0 GRAMMAR.ebnf TOKENS\n";
my ($grammar, $symbols) = thin_grammar(read_rules($ARGV[0]));
my @tokens = map { $symbols->{"'$_'"} // die "$ARGV[1]: unknown token $_\n" } split ' ', read_text($ARGV[1]);

measure(sub { recognize($grammar, \@tokens) });
bocage(recognize($grammar, \@tokens));

sub read_rules ($path) {
    my $text = read_text($path) =~ s{//.*|^%skip.*}{}gmr;
    my (undef, @definitions) = split /(\w+)\s*::=/, $text;
    my @rules;
    while (my ($name, $body) = splice @definitions, 0, 2) {
        for my $alternative (split /\|/, $body) {
            my @symbols = grep { $_ ne '()' } split ' ', $alternative;
            /^(\w+|'\w+')$/ or die "$path: $_ in $name is not plain BNF\n" for @symbols;
            push @rules, [ $name, @symbols ];
        }
    }
    return @rules;
}
