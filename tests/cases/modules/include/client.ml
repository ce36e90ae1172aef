open More

let right x = quadruple x + double x
(*@ ensures result = 6 * x *)

let wrong x = half (double x)
(*@ ensures result = x *)
