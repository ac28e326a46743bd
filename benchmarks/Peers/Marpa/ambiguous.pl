#!/usr/bin/env perl
# Times Marpa::R2's thin interface building the bocage of s ::= s s | 'a', whose size is cubic in the number of tokens.
use v5.36;
use FindBin;
use lib $FindBin::Bin;
use MarpaPeer qw(thin_grammar recognize bocage measure);

@ARGV == 1 && $ARGV[0] =~ /^[1-9][0-9]*$/ or die "usage: $0 TOKEN_COUNT\n";
my ($grammar, $symbols) = thin_grammar([qw(s s s)], [qw(s a)]);
my @tokens = ($symbols->{a}) x $ARGV[0];

measure(sub {
    my $recognizer = recognize($grammar, \@tokens);
    return [ $recognizer, bocage($recognizer) ];
});
