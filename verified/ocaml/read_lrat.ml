(* Streams proof.lrat. proof.drat is read in step: it must be the same proof without the hints. *)

(* A line of formula.cnf has fewer literals than this. *)
let longest_stated = 1 lsl 20

(* Lrat.v has room for clauses with numbers below this. *)
let most_clauses = 1 lsl 32

let literal x = Numbers.to_uint (if x > 0 then 2 * x else 1 - (2 * x))

let clause file ~variables ~longest =
  let rec literals count =
    match Tokens.number file with
    | 0 -> []
    | x when abs x > variables -> Tokens.fail file "a literal is out of range"
    | _ when count = longest -> Tokens.fail file "a clause is too long"
    | x -> literal x :: literals (count + 1)
  in
  literals 0

let rec hints file =
  match Tokens.number file with 0 -> [] | id -> Numbers.to_uint id :: hints file

let steps (lrat : Tokens.t) drat ~variables ~clauses : unit -> Lrat.steps =
  let differs () = Tokens.fail drat "it differs from the LRAT proof" in
  let must_end file =
    if not (Tokens.at_end file) then Tokens.fail file "text follows the empty clause"
  in
  let rec step next () : Lrat.steps =
    if Tokens.at_end lrat then Stop
    else
      let id = Tokens.number lrat in
      if Tokens.deletion lrat then deletions next ()
      else if id <> next then Tokens.fail lrat "lemmas must be numbered without gaps"
      else if id >= most_clauses then Folder.undecided "proof.lrat has too many lemmas"
      else
        let lemma = clause lrat ~variables ~longest:(variables + 1) in
        let hints = hints lrat in
        let line = Numbers.to_uint lrat.line in
        if Tokens.deletion drat then differs ();
        let mirrored = clause drat ~variables ~longest:(variables + 1) in
        if not (Lrat.same_clause lemma mirrored) then differs ();
        if lemma = [] then List.iter must_end [ lrat; drat ];
        Add (line, lemma, hints, step (next + 1))
  and deletions next () =
    match Tokens.number lrat with
    | 0 -> step next ()
    | id ->
        if not (Tokens.deletion drat) then differs ();
        let stated = clause drat ~variables ~longest:(max longest_stated (variables + 1)) in
        Delete (Numbers.to_uint lrat.line, Numbers.to_uint id, stated, deletions next)
  in
  step (clauses + 1)
