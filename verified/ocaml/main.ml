(* The program. It says "Accepted" only where the extracted [Check.check], or with a deadline
   [Check.check_through], or for time [Check.check_timed], returns true. *)

external limit_memory : int -> unit = "cpmpsat_limit_memory"
external raise_stack : int -> bool = "cpmpsat_raise_stack"

let usage =
  "Usage: cpmpsat-verified [--memory SIZE] CERT_DIR\n\n\
   Checks a cpmpsat certificate with a checker proved correct in Coq, within SIZE of memory (4G).\n\
   With --rules alone, lists the atoms and rules of sat proofs that it knows.\n\
   Exit status: 0 accepted, 1 rejected, 2 could not decide."

let undecided why = Folder.undecided "%s" why

(* Puts the numbers of a verdict's place for the # of its reason. *)
let reason why place =
  let rec fill parts place =
    match (parts, place) with
    | part :: (_ :: _ as parts), n :: place ->
        part ^ string_of_int (Numbers.of_uint n) ^ fill parts place
    | _ -> String.concat "#" parts
  in
  fill (String.split_on_char '#' why) place

let verify folder =
  if not (Sys.file_exists folder && Sys.is_directory folder) then
    undecided (folder ^ " is not a folder");
  let ({ height; due; bay; claim; timed; _ } as stated : Claim.t) = Claim.read folder in
  let check, decide =
    match (timed, due) with
    | None, None -> (Check.check height bay claim, Check.decide height bay claim)
    | None, Some due ->
        (Check.check_through height due bay claim, Check.decide_through height due bay claim)
    | Some timed, _ ->
        let crane = Claim.crane timed.tables and times = Read_time.read folder stated timed in
        ( (fun moves -> Check.check_timed crane height due bay timed.claim (moves, times)),
          fun moves -> Check.decide_timed crane height due bay timed.claim (moves, times) )
  in
  let merged due = Printf.sprintf "with the priorities above %d merged, " (Numbers.of_z due) in
  let setting = Option.fold ~none:"" ~some:merged due in
  if Evidence.with_proof folder stated check then Claim.print stated
  else
    (* [check] gives no reason, so the function inside it runs once more. *)
    match Evidence.with_proof folder stated decide with
    | Rejected (why, place) -> Folder.reject "%s%s" setting (reason why place)
    | Undecided (why, place) -> undecided (reason why place)
    | Accepted -> undecided "the files changed while they were being read"

let bytes size =
  let number, unit =
    try Scanf.sscanf size "%9[0-9]%s%!" (fun number unit -> (int_of_string number, unit))
    with Failure _ | Scanf.Scan_failure _ -> (0, "")
  in
  match String.uppercase_ascii unit with
  | "" | "M" when number > 0 -> number lsl 20
  | "G" when number > 0 -> number lsl 30
  | _ -> undecided "--memory takes a size such as 512M or 4G"

let run memory folder =
  (* Extracted code recurses deeply, and a larger stack is only laid out when a program starts. *)
  if raise_stack (1 lsl 30) then Unix.execv Sys.executable_name Sys.argv;
  Folder.memory := bytes memory;
  limit_memory !Folder.memory;
  Gc.set { (Gc.get ()) with space_overhead = 120 };
  verify folder;
  flush stdout

let () =
  let stop status message = prerr_endline message; Unix._exit status in
  let could_not_decide why = stop 2 ("Could not decide: " ^ why ^ ".") in
  try
    match List.tl (Array.to_list Sys.argv) with
    | [ ("-h" | "--help") ] -> print_endline usage
    | [ "--rules" ] ->
        List.iter (fun words -> print_endline (String.concat " " words)) RuleTable.vocabulary
    | [ folder ] -> run "4G" folder
    | [ "--memory"; size; folder ] | [ folder; "--memory"; size ] -> run size folder
    | _ -> stop 2 usage
  with
  | Folder.Reject why -> stop 1 ("Rejected: " ^ why ^ ".")
  | Folder.Undecided why | Sys_error why -> could_not_decide why
  | Out_of_memory | Stack_overflow -> could_not_decide "out of memory"
  | error -> could_not_decide (Printexc.to_string error)
