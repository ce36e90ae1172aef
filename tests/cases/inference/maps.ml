(* expect: unproved shifted_wrongly more_than_promised *)
let grow x = x + 2
(*@ r = grow x
    ensures r > x *)

let halves l = List.map (fun x -> x / 2) l
(*@ r = halves l
    ensures length r = length l
    ensures forall i. 0 <= i < length l -> r[i] = l[i] / 2 *)

let shifted l = List.mapi (fun i x -> x + i) l
(*@ r = shifted l
    ensures forall i. 0 <= i < length l -> r[i] = l[i] + i *)

let shifted_wrongly l = List.mapi (fun i x -> x + i) l
(*@ r = shifted_wrongly l
    ensures forall i. 0 <= i < length l -> r[i] = l[i] + i + 1 *)

let grown l = List.map grow l
(*@ r = grown l
    ensures forall i. 0 <= i < length l -> r[i] > l[i] *)

(* Too little is inferred to relate the values, but the invariant is not in the way. *)
let grown_twice l = List.map (fun x -> grow (grow x)) l
(*@ r = grown_twice l
    ensures length r = length l *)

let more_than_promised l = List.map grow l
(*@ r = more_than_promised l
    ensures forall i. 0 <= i < length l -> r[i] = l[i] + 2 *)

let looked_up (table : int array) l = List.map (fun i -> table.(i)) l
(*@ r = looked_up table l
    requires forall i. mem i l -> 0 <= i < Array.length table
    ensures forall i. 0 <= i < length l -> r[i] = table.(l[i]) *)

let sums l = List.map (fun (a, b) -> a + b) l
(*@ r = sums l
    ensures forall i. 0 <= i < length l -> r[i] = fst l[i] + snd l[i] *)

let negated (a : int array) = Array.map (fun x -> -x) a
(*@ r = negated a
    ensures Array.length r = Array.length a
    ensures forall i. 0 <= i < Array.length a -> r.(i) + a.(i) = 0 *)

let mapped f l = List.map f l
(*@ r = mapped f l
    ensures forall i. 0 <= i < length l -> r[i] = f l[i] *)
