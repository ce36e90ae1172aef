(* OCaml's [String]. *)

type t = string

let empty = ""
let cat a b = a ^ b
let equal (a : string) (b : string) = a = b
let compare (a : string) (b : string) = compare a b

val length : string -> int
(*@ r = length s
    ensures r = String.length s
    ensures r <= Sys.max_string_length *)

val get : string -> int -> char
(*@ r = get s i
    requires 0 <= i < String.length s
    ensures r = s[i] *)

let unsafe_get s i = get s i

val make : int -> char -> string
(*@ r = make n c
    requires 0 <= n
    ensures r = String.of_seq (Sequence.make n c) *)

val sub : string -> int -> int -> string
(*@ r = sub s start n
    requires 0 <= start /\ 0 <= n /\ start + n <= String.length s
    ensures r = String.of_seq s[start .. start + n] *)

val contains : string -> char -> bool
(*@ r = contains s c
    ensures r = Sequence.mem c (String.to_seq s) *)

val index : string -> char -> int
(*@ r = index s c
    ensures String.first_at s c r
    raises Not_found -> not (Sequence.mem c (String.to_seq s)) *)

val index_opt : string -> char -> int option
(*@ r = index_opt s c
    ensures match r with
      | None -> not (Sequence.mem c (String.to_seq s))
      | Some i -> String.first_at s c i *)

val starts_with : prefix:string -> string -> bool
(*@ r = starts_with ~prefix s
    ensures r <-> Sequence.is_prefix prefix s *)

val ends_with : suffix:string -> string -> bool
(*@ r = ends_with ~suffix s
    ensures r <-> Sequence.is_prefix (Sequence.reverse suffix) (Sequence.reverse s) *)

val lowercase_ascii : string -> string
(*@ r = lowercase_ascii s
    ensures String.length r = String.length s
    ensures forall i. 0 <= i < String.length s -> r[i] = Char.lowercase_ascii s[i] *)

val uppercase_ascii : string -> string
(*@ r = uppercase_ascii s
    ensures String.length r = String.length s
    ensures forall i. 0 <= i < String.length s -> r[i] = Char.uppercase_ascii s[i] *)

(* Iterators *)

val init : int -> (int -> char) -> string
(*@ r = init n f
    requires 0 <= n
    maps
      ~permitted:(fun v -> Sequence.counts_up v collection)
      ~complete:(fun v -> Sequence.length v = collection) *)

val iter : (char -> unit) -> string -> unit
(*@ iter f s
    iters
      ~permitted:(fun v -> Sequence.is_prefix v collection)
      ~complete:(fun v -> Sequence.same_length v collection) *)

val iteri : (int -> char -> unit) -> string -> unit
(*@ iteri f s
    iters ~index:true
      ~permitted:(fun v -> Sequence.is_prefix v collection)
      ~complete:(fun v -> Sequence.same_length v collection) *)

val fold_left : ('a -> char -> 'a) -> 'a -> string -> 'a
(*@ r = fold_left f init s
    folds
      ~permitted:(fun v -> Sequence.is_prefix v collection)
      ~complete:(fun v -> Sequence.same_length v collection)
    with accumulator = init *)

val fold_right : (char -> 'a -> 'a) -> string -> 'a -> 'a
(*@ r = fold_right f s init
    folds
      ~permitted:(fun v -> Sequence.is_prefix v (Sequence.reverse collection))
      ~complete:(fun v -> Sequence.same_length v (Sequence.reverse collection))
    with accumulator = init *)

val map : (char -> char) -> string -> string
(*@ r = map f s
    maps
      ~permitted:(fun v -> Sequence.is_prefix v collection)
      ~complete:(fun v -> Sequence.same_length v collection) *)

val mapi : (int -> char -> char) -> string -> string
(*@ r = mapi f s
    maps ~index:true
      ~permitted:(fun v -> Sequence.is_prefix v collection)
      ~complete:(fun v -> Sequence.same_length v collection) *)

val for_all : (char -> bool) -> string -> bool
(*@ r = for_all p s
    iters ~stop:false
      ~permitted:(fun v -> Sequence.is_prefix v collection)
      ~complete:(fun v -> Sequence.same_length v collection) *)

val exists : (char -> bool) -> string -> bool
(*@ r = exists p s
    iters ~stop:true
      ~permitted:(fun v -> Sequence.is_prefix v collection)
      ~complete:(fun v -> Sequence.same_length v collection) *)
