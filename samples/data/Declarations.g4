// As in C, `a * b;` declares a pointer if `a` is a type, and otherwise multiplies.
grammar Declarations;

file : statement* EOF ;

statement
    : {IsType()}? Name '*' Name ';' # Declaration
    | Name '*' Name ';'             # Product
    ;

TypeLine : {AtLineStart()}? '#type ' Name {AddType();} -> skip ;
Name     : [a-z]+ ;
Space    : [ \r\n]+ -> skip ;
