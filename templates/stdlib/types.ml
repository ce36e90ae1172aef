(* The types and exceptions that need no module name. *)

type 'a list = [] | (::) of 'a * 'a list [@@whyml "List.list"]
type 'a option = None | Some of 'a [@@whyml "Option.option"]
type ('a, 'b) result = Ok of 'a | Error of 'b [@@whyml "Result.t"]
type 'a ref = { mutable contents : 'a } [@@whyml "Ref.cell"]
type char [@@whyml "Char.char"]
type string [@@whyml "String.text"]
type float [@@whyml "Builtin.float"]
type exn [@@whyml "Builtin.exn"]

type 'a sequence [@@whyml "Seq.seq"]
type 'a seq = 'a sequence
type 'a set [@@whyml "Fset.fset"]
type 'a fset = 'a set
type 'a bag [@@whyml "Bag.bag"]

type 'a array [@@whyml "Array.array"]
(*@ mutable model elts : 'a sequence
    model length : integer *)

exception Not_found [@@whyml "Builtin.Not_found"]
exception Exit [@@whyml "Builtin.Exit"]
exception Failure of string [@@whyml "Builtin.Failure"]
exception Invalid_argument of string [@@whyml "Builtin.Invalid_argument"]
exception Division_by_zero [@@whyml "Builtin.Division_by_zero"]
exception End_of_file [@@whyml "Builtin.End_of_file"]
