(* Characters in specifications. *)

(*@ function code [@whyml "Char.code"] (c : char) : integer *)
(*@ function chr [@whyml "Char.chr"] (n : integer) : char *)

(*@ function lowercase_ascii (c : char) : char =
      if 65 <= code c <= 90 then chr (code c + 32) else c *)

(*@ function uppercase_ascii (c : char) : char =
      if 97 <= code c <= 122 then chr (code c - 32) else c *)
