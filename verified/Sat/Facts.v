(* The literals whose value is plain from the bay and the horizon (encodings/atoms.md, Facts). *)
From Coq Require Import List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Sat.Counts Sat.Atoms Sat.Frame Sat.Labels Sat.Times Sat.Slots Sat.Costs
  Sat.Meanings.
Local Open Scope Z_scope.

Section Facts.
  Context {f : frame}.

  Definition blocked (c s : Z) : bool :=
    match blocker_of s (priority c) with Some d => fixed d | None => false end.

  Definition provided (condition value : bool) : option bool :=
    if condition then Some value else None.

  (* The value of the literal's atom. *)
  Definition fact (l : literal) : option bool :=
    match l with
    | Literal _ Truth _ _ _ _ => Some true
    | Literal _ AtLeast _ n _ _ => provided (n =? 0) true
    | Literal _ Moved c _ _ _ =>
        if good c then provided (fixed c) false else provided (containerb c) true
    | Literal _ HasLeft _ c _ _ => provided (fixed c) false
    | Literal _ Again c _ _ _ => provided (slack <=? depth c) false
    | Literal _ Who j c _ _ => provided ((1 <=? j) && (slack <=? depth c)) false
    | Literal _ Used j _ _ _ => provided (slack <? j) false
    | Literal _ Before c d _ _ =>
        provided (containerb c && containerb d && (home c =? home d)) (d <? c)
    | Literal _ Dest c s _ _ =>
        if fixed c then Some (s =? home c) else provided (containerb c && blocked c s) false
    | _ => None
    end.

  Definition known (value : bool) (l : literal) : bool :=
    match fact l, l with
    | Some atom, Literal positive _ _ _ _ _ => Bool.eqb (Bool.eqb atom positive) value
    | None, _ => false
    end.

  Context {p : short_plan}.

  (* Moving it moves depth(c) good containers, more than the slack. *)
  Lemma fixed_stays c : fixed c = true -> first c = the_end.
  Proof.
    pose proof (cost_of_moving c). pose proof (first_spec c).
    pose proof (re_moves_grow the_end the_end).
    unfold fixed. lia.
  Qed.

  (* It takes depth(c) good containers and a re-move. *)
  Lemma re_move_cost t : (t < the_end)%nat -> (first (mover t) < t)%nat -> depth (mover t) < slack.
  Proof. pose proof (re_move_is_time t). pose proof (cost_of_moving (mover t)). lia. Qed.

  (* What ends in the stack of a smaller container that never moves was below it from the start. *)
  Lemma ends_under c d :
    is_container c -> is_container d -> first d = the_end -> priority d < priority c ->
    stop the_end c = home d -> first c = the_end /\ home c = home d /\ c < d.
  Proof.
    intros C D stays smaller ends. pose proof (ends_sorted d c D C) as sorted.
    unfold over in sorted.
    rewrite (stop_unmoved _ d) in sorted by auto.
    pose proof (first_spec c). pose proof (stop_unmoved the_end c). lia.
  Qed.

  Lemma blocked_dest c s :
    is_container c -> fixed c = false -> blocked c s = true -> stop the_end c <> s.
  Proof.
    unfold blocked. destruct (blocker_of _ _) as [d|] eqn:found; [|easy].
    apply blocker_of_spec in found as (D & <- & smaller). intros C free deep ends.
    destruct (ends_under c d) as (_ & same & under); auto using fixed_stays.
    enough (depth d <= depth c) by (unfold fixed in *; lia).
    rewrite !depth_is, same. apply count_le. intros. lia.
  Qed.

  Lemma provided_Some condition value v :
    provided condition value = Some v -> condition = true /\ v = value.
  Proof. destruct condition; now intros [=]. Qed.

  Theorem facts name x y z w value :
    fact (Literal true name x y z w) = Some value -> true_of (Literal true name x y z w) = value.
  Proof.
    destruct name; try discriminate; cbn [fact]; unfold containerb.
    - (* true *) now intros [= <-].
    - (* at_least *) intros [? ->]%provided_Some. rewrite at_least_means.
      pose proof (count_nonneg true_of (members x)). lia.
    - (* moved *) pose proof (fixed_stays x). pose proof (bad_moves x).
      destruct (good x); intros [? ->]%provided_Some; meanings; lia.
    - (* again *) intros [? ->]%provided_Some. meanings.
      destruct (placement_spec the_end x (le_n _)) as [|[? moves]]; [lia|].
      pose proof (re_move_cost (placement the_end x)) as cost. rewrite moves in cost. lia.
    - (* dest *) meanings. destruct (fixed x) eqn:deep.
      + intros [= <-]. rewrite stop_unmoved by auto using fixed_stays. apply Z.eqb_sym.
      + intros [? ->]%provided_Some. pose proof (blocked_dest x y). lia.
    - (* before *) intros [? ->]%provided_Some. meanings. destruct (Z.eq_dec x y) as [->|]; [lia|].
      pose proof (upper_first x y). pose proof (upper_first y x).
      pose proof (first_spec x). pose proof (first_spec y). lia.
    - (* used *) intros [? ->]%provided_Some. meanings. pose proof (time_used x).
      pose proof re_moves_within_slack. pose proof (re_moves_grow the_end the_end). lia.
    - (* who *) intros [? ->]%provided_Some. meanings.
      destruct (Z.eqb_spec (mover (time x)) y) as [<-|]; [|lia].
      pose proof (time_is_re_move x). pose proof (re_move_cost (time x)). lia.
    - (* left *) intros [?%fixed_stays ->]%provided_Some. meanings. pose proof (time_inside x). lia.
  Qed.

  Theorem known_value value l : known value l = true -> true_of l = value.
  Proof.
    destruct l as [positive name x y z w]. unfold known.
    change (fact _) with (fact (Literal true name x y z w)).
    destruct (fact _) as [atom|] eqn:plain; [apply facts in plain | discriminate].
    pose proof (negate_means (Literal true name x y z w)) as negated. cbn [negate negb] in negated.
    destruct positive; rewrite ?negated, plain; now destruct atom, value.
  Qed.
End Facts.
