(* A certificate is a stranger's folder: only plain files directly inside it are ever opened. *)

exception Reject of string
exception Undecided of string

let reject format = Printf.ksprintf (fun why -> raise (Reject why)) format
let undecided format = Printf.ksprintf (fun why -> raise (Undecided why)) format

(* The bytes that --memory allows. *)
let usual_memory = 4 lsl 30
let memory = ref usual_memory

(* Lends the file to [use], and closes it afterwards. *)
let with_file folder name (use : in_channel -> 'a) : 'a =
  let path = Filename.concat folder name in
  let descriptor =
    try
      let named = Unix.lstat path in
      if named.st_kind <> S_REG then reject "%s is not a plain file" name;
      let descriptor = Unix.openfile path [ O_RDONLY; O_NONBLOCK ] 0 in
      let opened = Unix.fstat descriptor in
      if (opened.st_dev, opened.st_ino, opened.st_kind) <> (named.st_dev, named.st_ino, S_REG) then
        undecided "%s changed while it was being opened" name;
      descriptor
    with
    | Unix.Unix_error (ENOENT, _, _) -> reject "%s is missing" name
    | Unix.Unix_error (error, _, _) ->
        undecided "%s cannot be read: %s" name (Unix.error_message error)
  in
  let channel = Unix.in_channel_of_descr descriptor in
  Fun.protect ~finally:(fun () -> close_in_noerr channel) (fun () -> use channel)

(* A whole file of up to [mebibytes], or more in proportion to a larger memory. *)
let read_file folder name ~mebibytes =
  let limit = max mebibytes (!memory / (usual_memory / mebibytes)) in
  with_file folder name (fun channel ->
      let size = in_channel_length channel in
      if size > limit lsl 20 then
        undecided "%s is larger than %d MiB; a larger --memory lifts that limit" name limit;
      really_input_string channel size)
