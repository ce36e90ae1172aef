(* expect: error *)
exception Carries of int ref (* here *)

let throw c = raise (Carries c)
(*@ throw c raises Carries _ -> true *)
