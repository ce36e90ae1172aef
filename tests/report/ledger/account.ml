type t = { mutable cents : int }
(*@ model balance = self.cents *)

let create () = { cents = 0 }
let deposit a n = a.cents <- a.cents + n
let print a = Printf.printf "%d cents\n" a.cents
