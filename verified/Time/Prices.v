(* "The bound by prices" of encodings/time.md: a sum over the stacks, of a cost for each keep. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp Require Import Statement Timed Base.Bays.
From Cpmp.Search.Math Require Import Sums.
From Cpmp.Time Require Import Cargo Landing Merging.
Import ListNotations.
Local Open Scope Z_scope.

Definition least (first : Z) (others : list Z) : Z := fold_right Z.min first others.

Lemma least_le first others x : In x others -> least first others <= x.
Proof. induction others; simpl; [easy|]. intros [|?%IHothers]; lia. Qed.

Fixpoint insert_value (v : Z) (values : list Z) : list Z :=
  match values with
  | u :: rest => if u <? v then u :: insert_value v rest else v :: values
  | [] => [v]
  end.

(* Nothing is proved of this. It only finds the best threshold for `cheapest`. *)
Definition smallest (n : nat) (values : list Z) : list Z :=
  fold_right (fun v found => firstn n (insert_value v found)) [] values.

(* No n of the values have a smaller sum, whatever the threshold. *)
Definition cheapest (n : nat) (threshold : Z) (values : list Z) : Z :=
  threshold * Z.of_nat n + total (fun v => if v <? threshold then v - threshold else 0) values.

Lemma total_filter {A} (f : A -> Z) test items :
  total f (filter test items) = total (fun x => if test x then f x else 0) items.
Proof. induction items as [|x]; simpl; [easy|]. destruct (test x); simpl; lia. Qed.

Lemma cargo_among width b keep (f : item -> Z) : (forall i, f i <= 0) ->
  total f (cargo width b (fun _ => O)) <= total f (cargo width b keep).
Proof.
  intros negative. unfold cargo. rewrite !total_flat_map. apply total_le. intros i _.
  induction (stack_at b i) as [|c s IH]; [easy|]. cbn [above].
  destruct (keep i <=? _)%nat; simpl; [lia|].
  pose proof (total_le f (fun _ => 0) (above i 0 s) (fun x _ => negative x)) as rest.
  rewrite total_const in rest. specialize (negative (Item i (S (length s)) c)). lia.
Qed.

Section Prices.
Variables (z : setting) (ground : Z) (b : bay) (prices : list (list Z)) (per_move : N).

Definition price (i : item) : Z := nth (pred (tier i)) (nth (origin i) prices []) 0.

Definition value (t : nat) (i : item) : Z := Z.of_N (distance z (origin i) t) - price i.

Definition leaving_cost (i : item) : Z :=
  Z.of_N (pick (machine z) (tier i)) + Z.of_N (travel z) - Z.of_N per_move + price i.

(* Every container's rank, and its value to stack t. *)
Definition offers (t : nat) : list (Z * Z) :=
  map (fun i => (rank_of i, value t i)) (cargo (stacks z) b (fun _ => O)).

Definition intake (offered : list (Z * Z)) (keep : nat) (level : Z) : Z :=
  let values := map snd (filter (fun o => fst o <=? level) offered) in
  let room := (tiers z - keep)%nat in
  let lowest := smallest room values in
  least 0 (map (fun n => climb z keep n + cheapest n (nth (pred n) lowest (Z.of_N never)) values)
               (seq 0 (S room))).

Definition stack_cost (offered : list (Z * Z)) (t keep : nat) : Z :=
  total leaving_cost (above t keep (stack_at b t)) +
  intake offered keep (level_at ground keep (stack_at b t)).

Lemma intake_le keep trips t : landing z ground b keep trips ->
  intake (offers t) (keep t) (level_at ground (keep t) (stack_at b t)) <=
  climb z (keep t) (arrivals t trips) + total (fun j => value (snd j) (fst j)) (onto t trips).
Proof.
  intros [all levels room]. unfold intake. set (level := level_at _ _ _). etransitivity.
  { apply least_le, (in_map _ _ (arrivals t trips)), in_seq. specialize (room t). lia. }
  cbv beta. generalize (nth (pred (arrivals t trips))
    (smallest (tiers z - keep t) (map snd (filter (fun o => fst o <=? level) (offers t))))
    (Z.of_N never)). intros threshold.
  apply Z.add_le_mono_l. unfold cheapest, offers. rewrite total_map, total_filter, total_map.
  cbn [fst snd]. rewrite (cargo_among _ _ keep).
  - rewrite <- all, total_map. clear all room.
    induction levels as [|[i d] trips (_ & _ & fit) _ IH]; [cbn; lia|].
    rewrite arrivals_cons. cbn [onto filter total fst snd] in *. fold (onto t trips).
    destruct (Nat.eqb_spec d t) as [->|], (Z.leb_spec (rank_of i) level),
      (Z.ltb_spec (value t i) threshold); cbn [total fst snd]; lia.
  - intros i. destruct (_ <=? _), (Z.ltb_spec (value t i) threshold); lia.
Qed.

Theorem bound_by_prices keep trips : landing z ground b keep trips ->
  total (fun t => stack_cost (offers t) t (keep t)) (seq 0 (stacks z)) +
  Z.of_N per_move * Z.of_nat (length trips) <= cost z keep trips.
Proof.
  intros lands. unfold stack_cost. rewrite total_add.
  pose proof (total_le _ _ (seq 0 (stacks z)) (fun t _ => intake_le _ _ t lands)) as intakes.
  cbv beta in intakes. rewrite total_add, total_by_stack in intakes by eauto using landing_inside.
  rewrite <- total_flat_map. fold (cargo (stacks z) b keep).
  rewrite <- (landing_cargo _ _ _ _ _ lands), total_map.
  enough (total (carry z) trips = total (fun j => leaving_cost (fst j)) trips +
    total (fun j => value (snd j) (fst j)) trips + Z.of_N per_move * Z.of_nat (length trips)).
  { unfold cost, last_drops, trip in *. lia. }
  rewrite <- total_const, <- !total_add. apply total_ext. unfold carry, leaving_cost, value. lia.
Qed.

End Prices.
