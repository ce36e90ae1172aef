(* expect: unproved asks_more *)
let[@trusted] parse text = Scanf.sscanf text "%u" (fun n -> n)
(*@ r = parse (text : string)
    ensures r >= 0 *)

let unreached x = object method value = x +. 1.5 end

let next text = parse text + 1
(*@ ensures result > 0 *)

let asks_more text = parse text
(*@ ensures result > 0 *)
