(* The theorem's premises can be met, and its bound can be reached. One bay has a container on a due
   one, beside an empty row. A list saves it in 130 ms, and by the stacks' worth none sooner. *)
From Coq Require Import List ZArith Lia Sorted.
From Cpmp Require Import Shift.Shifts Shift.OneBay Shift.Worth Shift.Floors Shift.Gantry.
From Cpmp Require Import Shift.Visits Shift.ShiftTheorem.
Import ListNotations.
Open Scope Z_scope.

Definition the_bay : place := (0, 1).

Definition small : terminal := {|
  bays := [the_bay]; open_rows _ := [0; 1]%nat; height _ := 2%nat; overlap _ _ := False;
  times_at _ := {| start _ := 0; empty _ _ := 0; loaded _ _ := 20; pick _ := 50; drop _ := 30 |};
  stop := 30; per_bay := 1; change_block := 300; due := 1
|}.

Definition at_first : yard := fun _ row => match row with O => [2; 1] | _ => [] end.

Example one_move_saves_it :
  let l := [(the_bay, (0, 1)%nat)] in
  possible small at_first l /\ peaceful small l /\ duration small None at_first l = 130 /\
  in_open_rows small at_first - in_open_rows small (final at_first l) = 1.
Proof. cbn. repeat split; auto; easy. Qed.

Example a_shorter_shift_saves_nothing : saves_at_most small at_first 129 0.
Proof.
  apply (bound_sound _ _ (fun _ _ _ => 0) 300) with (splits := []) (floors := fun _ _ _ => 100).
  - split; try (cbn; lia); try easy.
    + repeat constructor.
    + intros p. repeat constructor; cbn; lia.
    + intros p [|r] _; cbn; lia.
    + left. easy.
  - constructor.
  - intros alone p k _ _ range. replace k with 1 by (cbv [movable] in range; cbn in range; lia).
    apply by_search with (without := fun _ => false) (table := [(at_first p, None, 0)]); [easy | |].
    + exists (at_first p), 0. repeat split; cbn; auto; lia.
    + intros b over time [[= <- <- <-]|[]]. left. right.
      exists {| rehandle := 100; price _ := 30; rent _ := 30 |}, 0, 20. repeat split; try easy.
      intros x l. cbn [price rent rehandle]. destruct (l <? _); cbn; lia.
  - intros alone choice _ _. unfold charge. cbn [small bays stop sum filter].
    destruct (Z.ltb_spec 0 (choice the_bay)); cbn [path from]; lia.
Qed.
