(* Rules that count: sums, the budget, heights and the supply of slots (encodings/counters.md). *)
From Coq Require Import String List Bool ZArith Lia ZifyBool Permutation.
From Cpmp Require Import Sat.Counts Sat.Atoms Sat.Frame Sat.Labels Sat.Times Sat.Slots Sat.Costs
  Sat.Meanings Sat.Facts Sat.Rule.
Import ListNotations.
Local Open Scope Z_scope.

Section Definitions.
  Context {f : frame}.

  (* Passes on the members of the counter in `at_least(C, n)`, and n. *)
  Definition output (total : literal) (rest : list literal -> Z -> outcome (list literal)) :=
    match total with
    | Literal true AtLeast counter n _ _ => rest (members counter) n
    | _ => Refuses "a counter's output was expected"
    end.

  (* Literals that hold if `part` does: itself, and for `moved`, that those above move too. *)
  Definition implied (part l : literal) : bool :=
    match part, l with
    | Literal true Moved c _ _ _, Literal true Moved d _ _ _ =>
        (c <=? d) && (home d =? home c) && containerb d
    | _, _ => same_literal part l
    end.

  (* The members that a part accounts for, and how many of them are true when it is. *)
  Definition accounts (whole : list literal) (part : literal) : list literal * Z :=
    match part with
    | Literal true AtLeast counter n _ _ => (members counter, n)
    | _ => let copies := filter (implied part) whole in (copies, count (fun _ => true) copies)
    end.

  Fixpoint add_up (whole unclaimed parts : list literal) : option Z :=
    match parts with
    | [] => Some 0
    | part :: parts =>
        let (claimed, n) := accounts whole part in
        match without unclaimed claimed with
        | Some rest => option_map (Z.add n) (add_up whole rest parts)
        | None => None
        end
    end.

  (* The last four rules have one form. At most `most` of the literals in `pool` are true, and the
     counter lists only those, each no more often than the pool does. Those that it does not list
     and that a fact makes true leave that much less for it. *)
  Definition capped (pool : list literal) (most : Z) (stray : string) (others : list literal)
    (total : literal) : outcome (list literal) :=
    output total (fun counted n =>
      match without (LiteralSort.sort pool) counted with
      | None => Refuses stray
      | Some rest =>
          require most <? n + count (fun l => known true l && negb (listed l counted)) rest
            else "the count is within its limit";
          Gives (! total :: others)
      end).

  (* The largest j of a member `used(j)`, or 0. *)
  Definition slots_in (total : literal) : Z :=
    let (_, _, counter, _, _, _) := total in
    fold_left (fun j l => match l with Literal _ Used k _ _ _ => Z.max j k | _ => j end)
      (members counter) 0.

  (* Moves of good containers, and either `used` or `again` atoms: whichever the counter has. *)
  Definition costs (total : literal) : list literal :=
    map moved (filter good containers) ++
    if 0 <? slots_in total then map used (up_to (slots_in total)) else map again containers.

  (* One literal for each slot that is lost to the priorities from g up if a blocker stays. *)
  Definition lost_slots (g s : Z) : list literal :=
    match blocker_of s g with
    | Some d => repeat (! moved d) (Z.to_nat (Z.of_nat height - tier d))
    | None => []
    end.

  Definition spare (g : Z) : Z :=
    width * Z.of_nat height - count (fun c => g <=? priority c) containers.
End Definitions.

Section Lemmas.
  Context {f : frame} {p : short_plan}.

  Lemma output_means total rest :
    (forall counted n, true_of total = (n <=? count true_of counted) ->
                       true_clause (rest counted n)) ->
    true_clause (output total rest).
  Proof. destruct total as [[] []]; try easy. intros any. apply any, at_least_means. Qed.

  Lemma implied_holds part l : true_of part = true -> implied part l = true -> true_of l = true.
  Proof.
    assert (same : true_of part = true -> same_literal part l = true -> true_of l = true)
      by now intros ? <-%same_literal_eq.
    destruct part as [[] [] c]; try exact same. destruct l as [[] [] d]; try exact same.
    unfold implied, containerb. meanings. pose proof (upper_first c d).
    destruct (Z.eq_dec c d) as [->|]; lia.
  Qed.

  Lemma accounts_true whole part :
    true_of part = true -> snd (accounts whole part) <= count true_of (fst (accounts whole part)).
  Proof.
    intros holds.
    assert (copies : count (fun _ => true) (filter (implied part) whole) <=
                     count true_of (filter (implied part) whole)).
    { apply count_le. intros l [_ follows]%filter_In _. now apply (implied_holds part). }
    destruct part as [[] []]; try exact copies. rewrite at_least_means in holds. now apply Z.leb_le.
  Qed.

  Lemma without_count whole part rest :
    without whole part = Some rest -> count true_of whole = count true_of part + count true_of rest.
  Proof.
    intros same%without_permutation. now rewrite (count_permutation _ _ _ same), count_app.
  Qed.

  (* The parts' true members are different entries of the counter. *)
  Lemma add_up_true whole parts : forall unclaimed n,
    add_up whole unclaimed parts = Some n -> existsb true_of (map negate parts) = false ->
    n <= count true_of unclaimed.
  Proof.
    induction parts as [|part parts IH]; cbn [add_up map existsb]; intros unclaimed n.
    { intros [= <-] _. apply count_nonneg. }
    pose proof (accounts_true whole part) as own. destruct (accounts whole part) as [claimed k].
    destruct (without unclaimed claimed) as [rest|] eqn:apart;
      [apply without_count in apart | easy].
    specialize (IH rest). destruct (add_up whole rest parts); [|easy]. intros [= <-].
    specialize (IH _ eq_refl). rewrite negate_means. cbn [fst snd] in own. lia.
  Qed.

  Lemma capped_true pool most stray others total :
    (existsb true_of others = false -> count true_of pool <= most) ->
    true_clause (capped pool most stray others total).
  Proof.
    intros limit. apply output_means. intros counted n says.
    destruct (without _ _) as [rest|] eqn:apart; [apply without_count in apart | easy].
    rewrite <- (count_permutation _ _ _ (LiteralSort.Permuted_sort pool)) in apart.
    apply required. cbn [true_clause existsb]. rewrite negate_means, says.
    enough (count (fun l => known true l && negb (listed l counted)) rest <= count true_of rest)
      by lia.
    apply count_le. now intros l _ [?%known_value _]%andb_prop.
  Qed.

  Lemma ends_within_height s :
    1 <= s -> count (fun c => stop the_end c =? s) containers <= Z.of_nat height.
  Proof.
    intros positive. rewrite <- (never_too_high the_end s) by auto. apply count_le.
    intros c. now rewrite place_at_end.
  Qed.

  (* Each container of priority g or more that ends in s needs a slot that is not lost. *)
  Lemma slots_not_lost g s : is_stack s ->
    count true_of (lost_slots g s) +
    count (fun c => (g <=? priority c) && (stop the_end c =? s)) containers <= Z.of_nat height.
  Proof.
    intros real. set (n := count _ containers).
    assert (n <= Z.of_nat height) as fit.
    { rewrite <- (ends_within_height s) by lia. apply count_le. intros. lia. }
    unfold lost_slots. destruct (blocker_of s g) as [d|] eqn:found; [|exact fit].
    apply blocker_of_spec in found as (D & <- & smaller). rewrite count_repeat. meanings.
    destruct (Nat.ltb_spec (first d) the_end); [exact fit|]. cbn [negb].
    enough (n <= tier d) by lia. unfold tier. rewrite count_column. apply count_le.
    intros c C%in_up_to. pose proof (ends_under c d). pose proof (first_spec d). lia.
  Qed.
End Lemmas.

Lemma tally : rule "tally" (AskLiteral (fun total => AskLiterals 4 (fun parts _ =>
  output total (fun counted n =>
    match add_up counted counted parts with
    | None => Refuses "the parts overlap or stray"
    | Some enough =>
        require n <=? enough else "the parts do not add up to the total";
        Gives (total :: map negate parts)
    end)))).
Proof.
  intros f p total parts. apply output_means. intros counted n says.
  destruct (add_up _ _ _) as [enough|] eqn:sum; [|easy]. apply required. cbn [true_clause existsb].
  pose proof (add_up_true _ _ _ _ sum). lia.
Qed.

Lemma horizon : rule "horizon" (amount k, derive
  require slack <=? k else "the budget is less than the claimed bound needs";
  Gives [within k]).
Proof. arguments. pose proof within_horizon. lia. Qed.

Lemma budget : rule "budget" (amount k, AskLiteral (fun total => derive
  capped (costs total) k "the counter's members are not separate costs" [! within k] total)).
Proof.
  intros f p k _ total. apply capped_true. meanings. rewrite slack_split.
  unfold costs. rewrite count_app, count_map, count_filter.
  change (count _ containers) with good_moved. intros within_k.
  destruct (0 <? _); rewrite count_map.
  - pose proof (re_moves_grow the_end the_end (le_n _)) as [some _].
    rewrite (count_ext _ (fun j => j <=? re_moves the_end)).
    + pose proof (count_at_most _ (slots_in total) some). lia.
    + intros j ?%in_up_to. meanings. pose proof (time_used j). lia.
  - change (count _ containers) with (count (moves_twice_by the_end) containers).
    pose proof (second_moves the_end). lia.
Qed.

Lemma height : rule "height" (stack s, AskLiteral (fun total => derive
  capped (map (fun c => dest c s) containers) (Z.of_nat height)
    "the counter does not count this stack's containers, once each" [] total)).
Proof.
  intros f p s real total. apply capped_true. intros _. rewrite count_map.
  now apply ends_within_height.
Qed.

Lemma source_height : rule "source_height" (slot j, AskLiteral (fun total => derive
  capped (map (in_source j) containers) (Z.of_nat Frame.height)
    "the counter does not count this source's containers, once each" [] total)).
Proof.
  intros f p j _ total. apply capped_true. intros _. rewrite count_map.
  rewrite <- (never_too_high (time j) (taken_from (time j)));
    [|apply time_inside | unfold taken_from; lia].
  apply count_le. intros c _. meanings. lia.
Qed.

Lemma supply : rule "supply" (container c, AskLiteral (fun total => derive
  capped (flat_map (lost_slots (priority c)) stacks) (spare (priority c))
    "the counter overstates lost slots" [] total)).
Proof.
  intros f p c _ _ total. apply capped_true. intros _. unfold spare.
  rewrite count_flat_map, (count_groups _ (stop the_end) width)
    by now intros d ?%in_up_to; apply stop_inside.
  apply Z.le_add_le_sub_r. rewrite <- sum_add, (sum_le _ (fun _ => Z.of_nat Frame.height)).
  - rewrite sum_constant. unfold up_to. now rewrite range_length, width_is, Nat2Z.id.
  - intros s real%in_up_to. now apply slots_not_lost.
Qed.

Definition counter_rules : list proved_rule :=
  [entry tally; entry horizon; entry budget; entry height; entry source_height; entry supply].
