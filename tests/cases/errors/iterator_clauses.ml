(* expect: error *)
let pattern l = List.fold_left ( + ) 0 l (*@ maps ~inv:(fun _ _ -> true) *) (* here *)
let label l = List.iter ignore l (*@ iters ~invar:(fun _ -> true) *) (* here *)
let arity l = List.iter ignore l (*@ iters ~inv:(fun _ _ -> true) *) (* here *)
let plain l = List.length l (*@ iters ~inv:(fun _ -> true) *) (* here *)

module type S = sig
  val fold : (int -> int -> int) -> int -> int list -> int
  (*@ r = fold f init l
      folds ~permitted:(fun _ -> true) ~complete:(fun _ -> true) *) (* here *)

  val iter : (int -> unit) -> int list -> unit
  (*@ iter f l
      iters ~permitted:(fun _ -> true) *) (* here *)
end
