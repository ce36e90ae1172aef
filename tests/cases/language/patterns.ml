(* expect: unproved guard_ignored partial *)
type shape = Dot | Line of int | Box of { w : int; h : int }
type point = { x : int; y : int }

let area = function Dot | Line _ -> 0 | Box { w; h } when w > 0 && h > 0 -> w * h | Box _ -> 0
(*@ r = area s
    ensures r >= 0
    ensures match s with Box b -> b.w = 2 /\ b.h = 3 -> r = 6 | _ -> r = 0 *)

let kind = function 'a' .. 'z' | 'A' .. 'Z' -> 1 | '0' -> 2 | _ -> 0
(*@ r = kind c
    ensures c = 'q' -> r = 1
    ensures c = '0' -> r = 2
    ensures c = '1' -> r = 0 *)

let answer = function "yes" | "y" -> true | _ -> false
(*@ r = answer s
    ensures r <-> s = "yes" \/ s = "y" *)

let other = function 0, n | n, 0 -> n | _ -> -1
(*@ r = other (a, b)
    ensures a = 0 -> r = b
    ensures a <> 0 /\ b = 0 -> r = a *)

let keep = function { x = 0; _ } as p -> p | p -> { p with y = p.x }
(*@ r = keep p
    ensures r.x = p.x /\ (p.x <> 0 -> r.y = p.x) *)

let guard_ignored = function Some n when n > 0 -> n | _ -> 0
(*@ r = guard_ignored o
    ensures forall n. o = Some n -> r = n *)

let partial = function Some n -> n + 0
(*@ r = partial o *)
