(* Rules for cube proofs: boxes without a schedule, and the fill of stacks (encodings/cubes.md). *)
From Coq Require Import String List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Base.Good Sat.Counts Sat.Atoms Sat.Frame Sat.Labels Sat.Times Sat.Slots
  Sat.Keeps Sat.Meanings Sat.Rule Sat.Rules.Counters.
From Cpmp.Search.Math Require LeastHeight.
From Cpmp.Search.Program Require Digging Floors.
Import ListNotations.
Local Open Scope Z_scope.

Section Definitions.
  Context {f : frame}.

  Definition about_good (l : literal) : bool :=
    match l with Literal _ Moved c _ _ _ => containerb c && good c | _ => false end.

  (* The floor and the ceiling that the literals give to stack s. *)
  Fixpoint box (s : Z) (ls : list literal) : Z * Z :=
    match ls with
    | [] => (0, Z.of_nat (length (Bays.stack_at start (Z.to_nat (s - 1)))))
    | Literal moves _ c _ _ _ :: ls =>
        let (floor, ceiling) := box s ls in
        if negb (home c =? s) then (floor, ceiling)
        else if moves then (floor, Z.min ceiling (tier c))
        else (Z.max floor (tier c + 1), ceiling)
    end.

  Definition limits (ls : list literal) : list (nat * nat) :=
    map (fun s => let (floor, ceiling) := box s ls in (Z.to_nat floor, Z.to_nat ceiling)) stacks.

  (* How many of the literals in `unclaimed` can be true while all the parts are false. *)
  Fixpoint most_without (unclaimed parts : list literal) : Z :=
    match parts with
    | [] => Zlength unclaimed
    | Literal true AtLeast counter n _ _ :: parts =>
        n - 1 + most_without (beyond unclaimed (members counter)) parts
    | part :: parts => most_without (filter (fun l => negb (same_literal part l)) unclaimed) parts
    end.

  (* Of the atom `dest(d, s)`: d is no good container of stack s. *)
  Definition stray (l : literal) : bool :=
    let (_, _, d, s, _, _) := l in negb ((home d =? s) && good d).
End Definitions.

Lemma count_all {A} (l : list A) : count (fun _ => true) l = Zlength l.
Proof. unfold count. rewrite sum_constant, Zlength_correct. simpl. lia. Qed.

Section Lemmas.
  Context {f : frame} {p : short_plan}.

  (* A plan that makes the literals true has its keeps in those ranges. *)
  Lemma keep_in_box s ls :
    forallb about_good ls = true -> existsb true_of (map negate ls) = false ->
    fst (box s ls) <= final_keep s <= snd (box s ls).
  Proof.
    induction ls as [|[moves name c y z w] ls IH]; cbn [forallb map existsb box fst snd].
    { pose proof (LeastHeight.least_height_le Frame.height start plan (Z.to_nat (s - 1))).
      unfold final_keep. lia. }
    intros [real others]%andb_prop [holds all]%orb_false_elim. specialize (IH others all).
    destruct (box s ls) as [floor ceiling], (Z.eqb_spec (home c) s) as [<-|]; [|exact IH].
    pose proof (stays_below_keep c). pose proof (moves_above_keep c). pose proof (first_spec c).
    destruct name; try discriminate. revert holds real. unfold about_good, containerb.
    destruct moves; meanings; cbn [negb fst snd] in *; lia.
  Qed.

  Lemma box_has_schedule ls :
    forallb about_good ls = true -> existsb true_of (map negate ls) = false ->
    Floors.no_schedule prepared (Frame.horizon - badly_placed start) (limits ls) <> Digging.Lost.
  Proof.
    intros real holds lost. rewrite prepared_is in lost. pose proof plan_short.
    apply (Floors.no_schedule_sound _ _ _ _ plan start_fits lost plan_sorts); [lia|].
    intros i floor ceiling found%nth_error_range.
    pose proof (keep_in_box (1 + Z.of_nat i) ls real holds) as inside.
    unfold final_keep in inside. replace (Z.to_nat (1 + Z.of_nat i - 1)) with i in inside by lia.
    destruct (box _ ls). injection found as -> ->. cbn [fst snd] in inside. lia.
  Qed.

  Lemma most_without_true parts : forall unclaimed,
    existsb true_of parts = false -> count true_of unclaimed <= most_without unclaimed parts.
  Proof.
    induction parts as [|part parts IH]; intros unclaimed; cbn [existsb].
    { intros _. cbn [most_without]. rewrite <- count_all. now apply count_le. }
    intros [fails others]%orb_false_elim.
    assert (copies : count true_of unclaimed <=
                     most_without (filter (fun l => negb (same_literal part l)) unclaimed) parts).
    { rewrite <- IH, count_filter by assumption. apply count_le. intros l _ holds.
      destruct (same_literal part l) eqn:same; [apply same_literal_eq in same; congruence | easy]. }
    destruct part as [[] [] counter]; try exact copies. rewrite at_least_means in fails.
    pose proof (beyond_count true_of unclaimed (members counter)).
    specialize (IH (beyond unclaimed (members counter)) others). cbn [most_without]. lia.
  Qed.
End Lemmas.

Lemma no_schedule : rule "no_schedule" (AskLiterals 1000 (fun ls _ =>
  require 0 <? Zlength ls else "the number of arguments is wrong";
  require forallb about_good ls else "a literal is not about the moving of a good container";
  match Floors.no_schedule prepared (Frame.horizon - badly_placed start) (limits ls) with
  | Digging.Lost => Gives (map negate ls)
  | Digging.Scheduled => Refuses "these depths have a schedule"
  | Digging.GaveUp => GivesUp "the counting argument takes too long to check"
  end)).
Proof.
  intros f p ls. apply required. intros _. apply required. intros real.
  pose proof (box_has_schedule ls real) as scheduled.
  destruct (Floors.no_schedule _ _ _); try easy. cbn [true_clause].
  destruct (existsb _ _); [reflexivity | now destruct scheduled].
Qed.

Lemma split : rule "split" (AskLiteral (fun total => AskLiterals 999 (fun parts _ =>
  output total (fun counted n =>
    require most_without counted parts <? n else "the total can be reached without the parts";
    Gives (! total :: parts))))).
Proof.
  intros f p total parts. apply output_means. intros counted n says. apply required.
  cbn [true_clause existsb]. rewrite negate_means. pose proof (most_without_true parts counted).
  lia.
Qed.

Lemma fill : rule "fill" (container c, derive Gives [filled c 1 width (Zlength (large c))]).
Proof.
  arguments. rewrite orb_false_r, <- count_all. apply Z.leb_le, count_le.
  intros d [real%in_up_to _]%filter_In _. pose proof (stop_inside the_end d). lia.
Qed.

Lemma fill_halves : rule "fill_halves"
  (container c, stack s, stack t, stack u, amount n, amount i, amount j, derive
  require (s <=? t) && (t <? u) else "the halves are not in order";
  require i + j <=? n + 1 else "the halves need not hold so many";
  Gives [! filled c s u n; filled c s t i; filled c (t + 1) u j]).
Proof.
  arguments. enough (ending_in c s u <= ending_in c s t + ending_in c (t + 1) u) by lia.
  unfold ending_in, count. rewrite <- sum_add. apply sum_le. intros. lia.
Qed.

Lemma fill_stack : rule "fill_stack"
  (container c, stack s, amount n, AskLiteral (fun total => derive
  output total (fun counted m =>
    let uncounted := beyond (map (fun d => dest d s) (large c)) counted in
    require m + count (fun l => negb (stray l)) uncounted <=? n
      else "the counter need not reach so many";
    Gives (! filled c s s n :: total :: filter stray uncounted)))).
Proof.
  intros f p c _ _ s _ n _ total. apply output_means. intros counted m says. cbv zeta.
  pose proof (beyond_count true_of (map (fun d => dest d s) (large c)) counted) as parts.
  set (uncounted := beyond _ _) in *. apply required. cbn [true_clause existsb]. rewrite says.
  destruct (existsb true_of (filter stray uncounted)) eqn:no_stray; [lia|].
  assert (ending_in c s s <= count true_of (map (fun d => dest d s) (large c))).
  { rewrite count_map. apply count_le. intros d _. meanings. lia. }
  enough (count true_of uncounted <= count (fun l => negb (stray l)) uncounted) by (meanings; lia).
  apply count_le. intros l inside holds. destruct (stray l) eqn:strays; [|reflexivity].
  apply not_true_iff_false in no_stray as []. apply existsb_exists. exists l. now rewrite filter_In.
Qed.

Lemma slot_or_later : rule "slot_or_later" (container c, slot j, derive
  Gives (! again c :: used j :: map (fun i => who i c) (up_to (j - 1)))).
Proof.
  arguments. destruct (Nat.ltb_spec (first c) (placement the_end c)) as [twice|]; [|reflexivity].
  destruct (again_has_slot c twice) as (i & number & inside & moves).
  destruct (Nat.ltb_spec (time j) the_end); [reflexivity|].
  pose proof (time_used j). apply (one_of i); [|meanings]; lia.
Qed.

Definition cube_rules : list proved_rule :=
  [entry no_schedule; entry split; entry fill; entry fill_halves; entry fill_stack;
   entry slot_or_later].
