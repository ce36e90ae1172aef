(* expect: unproved wrong_swallow wrong_raise *)
let indexed (a : int array) =
  Array.mapi (fun i x -> i + x) a
  (*@ maps ~inv:(fun out v -> forall i. 0 <= i < length v -> out[i] = i + v[i]) *)
(*@ r = indexed a
    ensures forall i. 0 <= i < Array.length a -> r.(i) = i + a.(i) *)

let has_zero l = try List.exists (fun x -> x = 0) l with _ -> false
(*@ r = has_zero l
    ensures r <-> mem 0 l *)

let inverses l = List.filter_map (fun x -> if x = 0 then None else Some (1 / x)) l
(*@ r = inverses l
    ensures length r <= length l *)

let counted l =
  let n = ref 0 in
  List.iter (fun _ -> List.iter (fun _ -> incr n) l
    (*@ iters ~inv:(fun w v -> !n = (length v - 1) * length l + length w) *)) l
  (*@ iters ~inv:(fun v -> !n = length v * length l) *);
  !n
(*@ r = counted l
    ensures r = length l * length l *)

let rec map f = function [] -> [] | x :: rest -> let y = f x in y :: map f rest
(*@ r = map f l
    maps ~permitted:(fun v -> length v <= length collection /\
           forall i. 0 <= i < length v -> v[i] = collection[i])
         ~complete:(fun v -> length v = length collection) *)

let once f x = f x
(*@ once f x
    iters ~permitted:(fun v -> length v <= 1 /\ (length v = 1 -> v[0] = collection))
          ~complete:(fun v -> length v = 1) ~next:(fun v -> collection) *)

let wrong_swallow f x = try f x with Not_found -> ()
(*@ wrong_swallow f x
    iters ~permitted:(fun v -> length v <= 1 /\ (length v = 1 -> v[0] = collection))
          ~complete:(fun v -> length v = 1) ~next:(fun v -> collection) *)

let wrong_raise f x = f x; raise Exit
(*@ wrong_raise f x
    iters ~permitted:(fun v -> length v <= 1 /\ (length v = 1 -> v[0] = collection))
          ~complete:(fun v -> length v = 1) ~next:(fun v -> collection) *)

let products k l = List.map (fun x -> x * (x + k)) l
(*@ r = products k l
    ensures forall i. 0 <= i < length l -> r[i] = l[i] * (l[i] + k) *)
