module M : Steps.STEP = struct let step x = print_int x; x end (* here *)
