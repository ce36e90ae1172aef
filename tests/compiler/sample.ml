(* Each kind of name, in the forms whose places differ between versions of OCaml. *)
type shape = Dot | Box of { side : int }
type point = { x : int; y : int }
type other = { x : int; z : int }

exception Stop of int
exception Halt = Stop

module Make (X : sig val step : int end) = struct
  let next n = n + X.step
end

module A = Make (struct let step = 1 end)
module B = Make (struct let step = 2 end)
module Shown : sig type t val make : int -> t end = struct type t = int let make n = n end

let size = List.length

open B
open A

let all ?(first = 0) ~(last : int) (p : point) shapes (cells : int array) =
  let id value = value in
  let ({ x; y = (0 as y) | y } : point) = p in
  for i = first to last do cells.(i) <- -i done;
  ignore (Shown.make 1);
  match id shapes with
  | [ Box box; Dot ] -> box.side |> next
  | _ -> ( try size [ id x; y ] with Halt n | Stop n -> n | Not_found -> p.x)
(*@ ensures true *)

let left (a : 'one) (_ : 'two) = a
(*@ ensures true *)
