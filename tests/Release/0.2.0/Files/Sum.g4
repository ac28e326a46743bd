grammar Sum;
file : e EOF ;
e : left=e '*' e # Times | Int # Number ;
Int : [0-9]+ ;
Space : ' '+ -> skip ;
