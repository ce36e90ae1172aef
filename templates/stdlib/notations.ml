(* The logical notations that the rest of the library is written with. *)

(*@ function ([_]) [@whyml "Seq.get"] (s : 'a sequence) (i : integer) : 'a *)

(*@ function ([_.._]) [@whyml "Seq.sub"] (s : 'a sequence) (i j : integer) : 'a sequence *)

(*@ function ([.._]) (s : 'a sequence) (j : integer) : 'a sequence = s[0 .. j] *)

(*@ function ([<-]) [@whyml "Map.set"] (f : 'a -> 'b) (x : 'a) (y : 'b) : 'a -> 'b *)

(*@ function ([<-]) [@whyml "Seq.set"] (s : 'a sequence) (i : integer) (x : 'a) : 'a sequence *)

(*@ function (++) [@whyml "Seq.append"] (a b : 'a sequence) : 'a sequence *)

(*@ function fst [@whyml "Pair.fst"] (p : 'a * 'b) : 'a *)

(*@ function snd [@whyml "Pair.snd"] (p : 'a * 'b) : 'b *)
