(* Reads search.bin. The checker takes its bytes as they are. *)

let read folder : Exhaustion.search_proof =
  let bytes = Folder.read_file folder "search.bin" ~mebibytes:256 in
  (* The table of settled bays only grows, so collecting often would be wasted. *)
  Gc.set { (Gc.get ()) with space_overhead = 300 };
  {
    tree_size = Numbers.to_uint (String.length bytes);
    tree_byte = (fun place -> Numbers.to_uint (Char.code bytes.[Numbers.of_uint place]));
  }
