#!/usr/bin/env perl
# Times Marpa::R2's scanless interface from JSON text to a forest.
use v5.36;
use FindBin;
use lib $FindBin::Bin;
use MarpaPeer qw(read_text measure);

@ARGV == 1 or die "usage: $0 FILE.json\n";
my $text = read_text($ARGV[0]);

my $grammar = Marpa::R2::Scanless::G->new({ source => \<<'END' });
lexeme default = latm => 1

value   ::= object | array | string | number | 'true' | 'false' | 'null'
object  ::= '{' members '}'
members ::= member* separator => comma proper => 1
member  ::= string ':' value
array   ::= '[' values ']'
values  ::= value* separator => comma proper => 1

comma      ~ ','
string     ~ '"' characters '"'
characters ~ character*
character  ~ [^"\x5C\x00-\x1F] | [\x5C] ["\x5C/bfnrt] | [\x5C] 'u' hex hex hex hex
hex        ~ [0-9A-Fa-f]

number   ~ integer | integer fraction | integer exponent | integer fraction exponent
integer  ~ natural | '-' natural
natural  ~ [0-9] | [1-9] digits
fraction ~ '.' digits
exponent ~ [eE] digits | [eE] [+-] digits
digits   ~ [0-9]+

:discard ~ space
space    ~ [ \t\n\r]+
END

measure(sub {
    my $recognizer = Marpa::R2::Scanless::R->new({ grammar => $grammar });
    $recognizer->read(\$text);

    # This builds the bocage, and evaluates no tree.
    $recognizer->ambiguity_metric() or die "$ARGV[0]: the text ends too soon\n";
    return $recognizer;
});
