(* expect: error *)
let clears f (a : int array) =
  for i = 0 to Array.length a - 1 do
    f a.(i);
    a.(i) <- 0 (* here *)
  done
(*@ clears f a
    iters ~permitted:(fun v -> length v <= length collection)
          ~complete:(fun v -> length v = length collection) *)

let calls = ref 0

let counts f (x : int) =
  if !calls >= 0 then f x else f x (* here *)
(*@ counts f x
    iters ~permitted:(fun v -> length v <= 1) ~complete:(fun v -> length v = 1) *)

let unordered f (x : int) =
  ignore (f x, f x) (* here *)
(*@ unordered f x
    iters ~permitted:(fun v -> length v <= 2) ~complete:(fun v -> length v = 2) *)
