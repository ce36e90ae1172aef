(* Options in specifications. *)

(*@ function to_seq [@whyml "OptionSeq.to_seq"] (o : 'a option) : 'a sequence *)
(*@ function get [@whyml "Option.get"] (o : 'a option) : 'a *)

(*@ function map (f : 'a -> 'b) (o : 'a option) : 'b option =
      match o with None -> None | Some x -> Some (f x) *)
