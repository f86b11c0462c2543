(* Reads the files of a `sat` proof. The extracted code knows the atoms and the rules. *)

let longest_line = 1 lsl 20

(* The words of the next line that has any, or [] at the end. [file.line] is then its number. *)
let rec words (file : Tokens.t) =
  let word = Buffer.create 32 in
  let rec split length found =
    let byte = Tokens.peek file in
    if byte > 127 || (byte >= 0 && length + 1 >= longest_line) then
      Tokens.fail file "too long, or not ASCII";
    if byte < 0 || (byte >= 9 && byte <= 13) || (byte >= 28 && byte <= 32) then (
      let found = if Buffer.length word = 0 then found else Buffer.contents word :: found in
      Buffer.clear word;
      if byte < 0 || byte = 10 then List.rev found else advance length found)
    else (
      Buffer.add_uint8 word byte;
      advance length found)
  and advance length found =
    file.at <- file.at + 1;
    split (length + 1) found
  in
  if Tokens.take file '\n' then file.line <- file.line + 1;
  match split 0 [] with [] when Tokens.peek file >= 0 -> words file | found -> found

let rest_of text from = String.sub text from (String.length text - from)

(* Whether the word has no minus sign, and the word without one. *)
let unsigned word =
  if String.starts_with ~prefix:"-" word then (false, rest_of word 1) else (true, word)

let natural file digits =
  if digits = "" || String.length digits > 9 || String.exists (fun c -> c < '0' || c > '9') digits
  then Tokens.fail file "expected a whole number of at most 9 digits"
  else int_of_string digits

let number file word =
  let positive, digits = unsigned word in
  if positive then natural file digits else -natural file digits

(* `37`, or `-dest(37,2)`. [counters] have been defined so far. *)
let word file ~counters text : RuleTable.word =
  let positive, atom = unsigned text in
  match String.split_on_char '(' atom with
  | [ _ ] -> Number (Numbers.to_z (number file text))
  | [ name; inside ] when String.ends_with ~suffix:")" inside -> (
      let inside = String.sub inside 0 (String.length inside - 1) in
      let numbers = if inside = "" then [] else String.split_on_char ',' inside in
      match (name, List.map (natural file) numbers) with
      | "at_least", counter :: _ when counter > counters ->
          Tokens.fail file "there is no such counter"
      | _, numbers -> Spelled (positive, name, List.map Numbers.to_z numbers))
  | _ -> Tokens.fail file "a word is not an atom"

let rec dimacs_line file = match words file with "c" :: _ -> dimacs_line file | found -> found

let header file =
  match dimacs_line file with
  | [] -> Folder.reject "formula.cnf is empty"
  | [ "p"; "cnf"; variables; clauses ] -> (number file variables, number file clauses)
  | _ -> Tokens.fail file "expected 'p cnf VARIABLES CLAUSES'"

let clause file ~variables =
  let literal word =
    let x = number file word in
    if x = 0 || abs x > variables then Tokens.fail file "a variable has no atom";
    Read_lrat.literal x
  in
  match List.rev (dimacs_line file) with
  | [] -> Folder.reject "formula.cnf has fewer clauses than rules.txt"
  | "0" :: reversed -> List.rev_map literal reversed
  | _ -> Tokens.fail file "expected one clause, ending in 0"

let proof (rules : Tokens.t) (formula : Tokens.t) lrat drat : SatCheck.sat_proof =
  let stated = header formula in
  let counters = Queue.create () and atoms = Queue.create () and clauses = Queue.create () in
  let is_next id entries = id = string_of_int (Queue.length entries + 1) in
  (* The same few words make up most of the file, so each is read and kept once. *)
  let seen = Hashtbl.create ~random:true 4096 in
  let word text =
    match Hashtbl.find_opt seen text with
    | Some read -> read
    | None ->
        let read = word rules ~counters:(Queue.length counters) text in
        Hashtbl.add seen text read;
        read
  in
  let enter line = function
    | "counter" :: id :: members when is_next id counters ->
        Queue.add (line, List.map word members) counters
    | [ "atom"; id; atom ] when is_next id atoms -> Queue.add (line, word atom) atoms
    | "clause" :: label :: arguments ->
        let label_words = List.map word arguments in
        let numbers = clause formula ~variables:(Queue.length atoms) in
        let formula_line = Numbers.to_uint formula.line in
        Queue.add Formula.{ rules_line = line; label; label_words; formula_line; numbers } clauses
    | _ -> Tokens.fail rules "expected the next counter, the next atom, or a clause"
  in
  let rec read () =
    match words rules with
    | [] -> ()
    | entry ->
        enter (Numbers.to_uint rules.line) entry;
        read ()
  in
  read ();
  if dimacs_line formula <> [] then
    Folder.reject "formula.cnf has a clause that rules.txt gives no rule for";
  if stated <> (Queue.length atoms, Queue.length clauses) then
    Folder.reject "formula.cnf: the header's counts are not those of rules.txt";
  let listed entries = List.of_seq (Queue.to_seq entries) in
  {
    counter_lines = listed counters;
    atom_lines = listed atoms;
    clause_lines = listed clauses;
    refutation = Read_lrat.steps lrat drat ~variables:(fst stated) ~clauses:(snd stated);
  }

let with_proof folder use =
  Tokens.with_file folder "formula.cnf" @@ fun formula ->
  Tokens.with_file folder "rules.txt" @@ fun rules ->
  Tokens.with_file folder "proof.lrat" @@ fun lrat ->
  Tokens.with_file folder "proof.drat" @@ fun drat -> use (proof rules formula lrat drat)
