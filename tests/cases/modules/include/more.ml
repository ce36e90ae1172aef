include Base

let quadruple x = double (double x)
