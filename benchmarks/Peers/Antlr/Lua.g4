// Lua 5.4. Common prefixes are factored out, so that ANTLR settles nearly every choice within two tokens.
grammar Lua;

chunk : SHEBANG? block EOF ;
block : statement* returnStatement? ;

statement
    : ';'
    | NAME (assignment | statementSuffix)
    | group statementSuffix
    | '::' NAME '::'
    | 'break'
    | 'goto' NAME
    | 'do' block 'end'
    | 'while' expr 'do' block 'end'
    | 'repeat' block 'until' expr
    | 'if' expr 'then' block ('elseif' expr 'then' block)* ('else' block)? 'end'
    | 'for' NAME ('=' expr ',' expr (',' expr)? | (',' NAME)* 'in' expr (',' expr)*) 'do' block 'end'
    | 'function' NAME ('.' NAME)* (':' NAME)? functionBody
    | 'local' ('function' NAME functionBody | NAME attribute? (',' NAME attribute?)* ('=' expr (',' expr)*)?)
    ;

// Only its last suffix tells whether a statement is a call or an assignment.
statementSuffix : index (assignment | statementSuffix) | call statementSuffix? ;
assignment      : (',' target)* '=' expr (',' expr)* ;
target          : NAME (call* index)* | group (call* index)+ ;

returnStatement : 'return' (expr (',' expr)*)? ';'? ;
attribute       : '<' NAME '>' ;
functionBody    : '(' (NAME (',' NAME)* (',' '...')? | '...')? ')' block 'end' ;

expr
    : (NAME | group) (index | call)*
    | (NUMBER | STRING | 'nil' | 'true' | 'false' | '...')
    | table
    | 'function' functionBody
    | <assoc = right> expr '^' expr
    | ('not' | '#' | '-' | '~') expr
    | expr ('*' | '/' | '//' | '%') expr
    | expr ('+' | '-') expr
    | <assoc = right> expr '..' expr
    | expr ('<<' | '>>') expr
    | expr '&' expr
    | expr '~' expr
    | expr '|' expr
    | expr ('<' | '>' | '<=' | '>=' | '~=' | '==') expr
    | expr 'and' expr
    | expr 'or' expr
    ;

index : '.' NAME | '[' expr ']' ;
call  : (':' NAME)? ('(' (expr (',' expr)*)? ')' | table | STRING) ;
group : '(' expr ')' ;
table : '{' (field ((',' | ';') field)* (',' | ';')?)? '}' ;
field : NAME '=' expr | '[' expr ']' '=' expr | expr ;

NAME    : [A-Za-z_] [A-Za-z0-9_]* ;
SHEBANG : '#!' ~[\r\n]* ;

NUMBER
    : ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ([eE] [+-]? [0-9]+)?
    | '0' [xX] (HEX+ ('.' HEX*)? | '.' HEX+) ([pP] [+-]? [0-9]+)?
    ;

STRING : '"' (~["\\\r\n] | ESCAPE)* '"' | '\'' (~['\\\r\n] | ESCAPE)* '\'' | LONG_BRACKET ;

SPACE         : [ \t\r\n\f\u000B]+ -> skip ;
LONG_COMMENT  : '--' LONG_BRACKET -> skip ;
SHORT_COMMENT : '--' (~[[\r\n] ~[\r\n]* | '[' '='* (~[=[\r\n] ~[\r\n]*)?)? -> skip ;

fragment HEX    : [0-9A-Fa-f] ;
fragment ESCAPE : '\\' ([abfnrtv\\"'0-9] | '\r' '\n'? | '\n' '\r'? | 'z' [ \t\r\n\f\u000B]* | 'x' HEX HEX | 'u{' HEX+ '}') ;

fragment LONG_BRACKET : '[' LEVEL ']' ;
fragment LEVEL        : '=' LEVEL '=' | '[' .*? ']' ;
