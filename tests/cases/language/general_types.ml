(* expect: unproved local_function dropped_value updated_record annotated locally_abstract alias list_alias annotated_assertion endless_loop *)
(* A function is proved at the type that OCaml gives it, so two values of any type may differ. *)

let local_function x y = let same z = z in same (); same x = same y
(*@ ensures result *)

let dropped_value x y = x; x = y
(*@ ensures result *)

type 'a tagged = { tag : 'a; count : int }

let updated_record r x = let plain = { r with tag = () } in plain.count = r.count && r.tag = x
(*@ ensures result *)

let retagged r = { r with tag = "new" }
(*@ ensures result.count = r.count *)

let identity x = let same z = z in same (); same x
(*@ ensures result = x *)

let annotated x y = let same : 'a. 'a -> 'a = fun z -> z in same (); same x = y
(*@ ensures result *)

let locally_abstract x y = let same (type a) (z : a) = z in same (); same x = y
(*@ ensures result *)

let rec count : 'a. 'a list -> int = function [] -> 0 | _ :: rest -> 1 + count rest
(*@ n = count l
    ensures n = List.length l *)

let kept o = match o with None as none -> none | Some _ as some -> some
(*@ ensures result = o *)

let kept_list l = match l with [] as empty -> empty | _ :: _ as all -> all
(*@ ensures result = l *)

let alias x y = match Some () with None as none -> none = Some x | _ -> x = y
(*@ ensures result *)

let list_alias x y = match [ () ] with [] as empty -> empty = [ x ] | _ -> x = y
(*@ ensures result *)

let is_positive r = match r with Ok n -> Ok (n > 0) | Error _ as failure -> failure
(*@ ensures forall e. r = Error e <-> result = Error e *)

type 'a tag = Tag of int

let through_reference x = let cell = ref (Tag 0) in cell := x; !cell
(*@ ensures result = x *)

type 'a cell = { mutable held : 'a list; rank : int }

let through_new_field x = let c = { { held = [ 0 ]; rank = 0 } with held = [] } in c.held <- [ x ]; c.held
(*@ ensures result = [ x ] *)

let annotated_assertion x y = (if true then x else assert (false : bool)) = y
(*@ ensures result *)

(* From OCaml 5.2 on, `while true` has any type. *)
let endless_loop x y = (if true then x else while true do () done) = y
(*@ diverges
    ensures result *)

let left_by_exception () = try while true do raise Exit done; 0 with Exit -> 1
(*@ diverges
    ensures result = 1 *)

(* A plain type variable is one type throughout, whatever its name. *)
let plain_variable x y = let same (z : 'a__1) = z in same (); same x = y
(*@ ensures result *)
