(* Prints what OCaml's compiler chose for each name, from its typed trees.

   The user's compiler builds it against its own library, so it must type-check in every version
   from 4.13. That is why it names few constructors, and lets types find the fields.

   Its argument is a file of fields with null bytes between, four for each tree: the folder that
   the compiler ran in, the .cmt or .cmti, the source, and "names" or "imports".
   src/confirm/facts.rs describes what it prints. *)

(* From OCaml 4.14, [open Types] hides this. Before, [desc] is the first field. *)
let get_desc (ty : Types.type_expr) : Types.type_desc = Obj.obj (Obj.field (Obj.repr ty) 0)

open Types
open Typedtree

let line fields = print_string (String.concat "\t" fields ^ "\n")
let start (place : Location.t) = string_of_int (max 0 place.loc_start.pos_cnum)
let stop (place : Location.t) = string_of_int (max 0 place.loc_end.pos_cnum)

(* The modules that the current file binds, with the places of their names. *)
let binders : (Ident.t, Location.t) Hashtbl.t = Hashtbl.create 16
let declarations : (string list, int) Hashtbl.t = Hashtbl.create 256

(* An identifier prints as "Stdlib__List.12", "[intf]Stdlib__List.12" or "<predef:int>". *)
let unit_of uid =
  let text = Format.asprintf "%a" Uid.print uid in
  let first = match String.index_opt text ']' with Some at -> at + 1 | None -> 0 in
  match String.rindex_opt text '.' with
  | Some dot when dot > first -> String.sub text first (dot - first)
  | _ -> "Stdlib"

(* The module that a path starts from once aliases are followed, and the way from there. *)
let owner env (path : Path.t option) =
  match path with
  | Some (Pdot (parent, name)) -> (
      match Path.flatten (Env.normalize_module_path None (Lazy.force env) parent) with
      | `Ok (head, names) -> (
          let rest = String.concat "." (names @ [ name ]) in
          match Hashtbl.find_opt binders head with
          | Some place -> [ start place; rest ]
          | None -> if Ident.persistent head then [ Ident.name head; rest ] else [ ""; "" ])
      | `Contains_apply -> [ ""; "" ])
  | _ -> [ ""; "" ]

let declaration ?(form = "concrete") env name path uid (place : Location.t) =
  let shown = match path with Some path -> Path.name path | None -> name in
  let fields =
    [ name; shown; form; unit_of uid; String.escaped place.loc_start.pos_fname ]
    @ [ start place; stop place ] @ owner env path
  in
  if not (Hashtbl.mem declarations fields) then begin
    Hashtbl.add declarations fields (Hashtbl.length declarations);
    line ("declared" :: fields)
  end;
  string_of_int (Hashtbl.find declarations fields)

(* A type in prefix form, without abbreviations. The budget ends huge and cyclic types. *)
let words ?(budget = 60) env ty =
  let budget = ref budget and variables = ref [] in
  let rec visit ty =
    decr budget;
    let ty = Ctype.expand_head (Lazy.force env) ty in
    let parts () = List.rev (Btype.fold_type_expr (fun parts part -> part :: parts) [] ty) in
    let all parts = string_of_int (List.length parts) :: List.concat_map visit parts in
    match get_desc ty with
    | _ when !budget < 0 -> [ "_" ]
    | Tvar _ ->
        (* From OCaml 4.14, two links to one variable are different values. *)
        let is_same (other, _) = Ctype.is_equal (Lazy.force env) false [ ty ] [ other ] in
        if not (List.exists is_same !variables) then
          variables := (ty, List.length !variables) :: !variables;
        [ "'"; string_of_int (snd (List.find is_same !variables)) ]
    | Tarrow (Nolabel, _, _, _) -> ">" :: "" :: all (parts ())
    | Tarrow (Labelled name, _, _, _) -> ">" :: name :: all (parts ())
    | Tarrow (Optional name, _, _, _) -> ">" :: ("?" ^ name) :: all (parts ())
    | Ttuple _ -> "*" :: all (parts ())
    | Tpoly (body, []) -> visit body
    (* The type of a constructor's inline record has that constructor's name. *)
    | Tconstr (path, arguments, _) when not (Path.is_constructor_typath path) -> (
        match Env.find_type path (Lazy.force env) with
        | exception Not_found -> [ "_" ]
        | { type_kind; type_uid; type_loc; _ } ->
            let form =
              match type_kind with Type_record _ | Type_variant _ -> "concrete" | _ -> "abstract"
            in
            let number = declaration ~form env (Path.last path) (Some path) type_uid type_loc in
            "." :: number :: all arguments)
    | _ -> [ "_" ]
  in
  visit ty

let use kind env (written : Longident.t Location.loc) path uid place ty =
  let env = lazy (Envaux.env_of_only_summary env) and name = Longident.last written.txt in
  (* With -unsafe, the parser reads [a.(i)] as [Array.unsafe_get a i]. *)
  let name =
    match name with
    | "unsafe_get" when written.loc.loc_ghost -> "get"
    | "unsafe_set" when written.loc.loc_ghost -> "set"
    | name -> name
  in
  let number = declaration env name path uid place in
  line (kind :: start written.loc :: stop written.loc :: number :: words env ty)

let names =
  let super = Tast_iterator.default_iterator in
  let bind ident (name : _ Location.loc) =
    Option.iter (fun ident -> Hashtbl.replace binders ident name.loc) ident
  in
  (* The pattern gives [found] its type, which OCaml 5.4 moves to another module. *)
  let constructor env written ty found =
    match Tpat_construct (written, found, [], None) with
    | Tpat_construct (_, { cstr_tag; cstr_uid; cstr_loc; _ }, _, _) ->
        let path = match cstr_tag with Cstr_extension (path, _) -> Some path | _ -> None in
        use "constructor" env written path cstr_uid cstr_loc ty
    | _ -> ()
  in
  let expr self ({ exp_env = env; exp_type = ty; _ } as expression) =
    (match expression.exp_desc with
    | Texp_ident (path, written, { val_uid; val_loc; _ }) ->
        use "value" env written (Some path) val_uid val_loc ty
    | Texp_construct (written, found, _) -> constructor env written ty found
    | Texp_field (record, written, { lbl_uid; lbl_loc; _ })
    | Texp_setfield (record, written, { lbl_uid; lbl_loc; _ }, _) ->
        use "field" env written None lbl_uid lbl_loc record.exp_type
    | Texp_record { fields; _ } ->
        for at = 0 to Array.length fields - 1 do
          match fields.(at) with
          | { lbl_uid; lbl_loc; _ }, Overridden (written, _) ->
              use "field" env written None lbl_uid lbl_loc ty
          | _ -> ()
        done
    | _ -> ());
    super.expr self expression
  in
  let pat : type k. Tast_iterator.iterator -> k general_pattern -> unit =
   fun self ({ pat_env = env; pat_type = ty; _ } as pattern) ->
    (match pattern.pat_desc with
    | Tpat_construct (written, found, _, _) -> constructor env written ty found
    | Tpat_record (fields, _) ->
        for at = 0 to List.length fields - 1 do
          match List.nth fields at with
          | written, { lbl_uid; lbl_loc; _ }, _ -> use "field" env written None lbl_uid lbl_loc ty
        done
    | _ -> ());
    super.pat self pattern
  in
  let structure_item self item =
    (match item.str_desc with
    | Tstr_value (_, bindings) ->
        for at = 0 to List.length bindings - 1 do
          let { vb_pat = { pat_loc; _ }; vb_expr = { exp_env; exp_type; _ }; _ } =
            List.nth bindings at
          in
          let ty = words ~budget:2000 (lazy (Envaux.env_of_only_summary exp_env)) exp_type in
          line ("bound" :: start pat_loc :: stop pat_loc :: ty)
        done
    | Tstr_module { mb_id; mb_name; _ } -> bind mb_id mb_name
    | Tstr_exception { tyexn_constructor = { ext_kind = Text_rebind (_, written); _ }; _ } ->
        Env.find_constructor_by_name written.txt (Envaux.env_of_only_summary item.str_env)
        |> constructor item.str_env written Predef.type_exn
    | _ -> ());
    super.structure_item self item
  in
  let module_expr self body =
    (match body.mod_desc with
    | Tmod_functor (Named (ident, name, _), _) -> bind ident name
    | _ -> ());
    super.module_expr self body
  in
  { super with expr; pat; structure_item; module_expr }

let rec folders = function
  | ("-I" | "-H") :: folder :: rest -> folder :: folders rest
  | _ :: rest -> folders rest
  | [] -> []

let read folder tree source wanted =
  Sys.chdir folder;
  let cmt = Cmt_format.read_cmt tree in
  let arguments = Array.to_list cmt.cmt_args in
  if cmt.cmt_source_digest <> Some (Digest.file source) then failwith "its source has changed";
  line ("flags" :: List.filter (String.starts_with ~prefix:"-") (List.map String.escaped arguments));
  let import (name, digest) =
    Option.iter (fun digest -> line [ "import"; name; Digest.to_hex digest ]) digest
  in
  List.iter import ((cmt.cmt_modname, cmt.cmt_interface_digest) :: cmt.cmt_imports);
  match cmt.cmt_annots with
  | Interface _ -> ()
  | Implementation _ when wanted <> "names" -> ()
  | Implementation structure ->
      Clflags.include_dirs := List.rev (folders arguments);
      Clflags.recursive_types := List.mem "-rectypes" arguments;
      Compmisc.init_path ();
      Envaux.reset_cache ();
      Hashtbl.reset binders;
      Hashtbl.reset declarations;
      names.structure names structure
  | _ -> failwith "the compiler did not finish it"

let rec read_all = function
  | folder :: tree :: source :: wanted :: rest ->
      (try read folder tree source wanted
       with error -> line [ "failed"; String.escaped (Printexc.to_string error) ]);
      line [ "end" ];
      read_all rest
  | _ -> ()

let () =
  let list = open_in_bin Sys.argv.(1) in
  read_all (String.split_on_char '\000' (really_input_string list (in_channel_length list)))
