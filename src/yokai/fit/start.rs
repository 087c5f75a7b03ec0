//! The model from which the fit starts. Its values are round numbers that were chosen from trial
//! runs, and already play well. That matters, since a game says little about each action, and
//! ratings that start from nothing would need far more games.
//!
//! The game and its terms are described in `src/yokai/mod.rs`.

use crate::yokai::model::{Model, TYPES};

pub(super) fn model() -> Model {
    let mut model = Model {
        habits: [
            [-5.0, -2.0, -2.0, 0.0],
            [1.0, 0.0, 1.0, 0.0],
            [-2.0, -0.5, -1.0, 0.0],
            [2.0, 1.0, 2.0, 0.0],
            [1.0, 1.0, 1.0, 0.0],
            [4.0, 2.0, 2.0, 0.0],
            [7.0, 7.0, 3.0, 0.0],
            [5.0, 4.0, 1.0, 0.0],
            [3.0, 3.0, 2.0, 0.0],
        ],
        look: [
            [20.0, 10.0, 10.0], // entropy
            [-4.0, 3.0, -5.0],  // entropy_squared
            [-1.5, 0.0, -1.0],  // entropy_times_neighbours
            [-3.0, 0.0, 0.0],   // entropy_if_cut_card
            [2.0, -2.0, 0.0],   // entropy_if_stray
            [75.0, 25.0, 60.0], // value_of_information
            [10.0, 0.0, 0.0],   // seen_by_nobody
            [-10.0, 0.0, 0.0],  // seen_by_me
        ],
        moves: [
            [-15.0, 0.0, 15.0],  // distance
            [-80.0, 0.0, -60.0], // soft_distance
            [-12.0, 9.0, 0.0],   // distance_of_seen
            [15.0, 0.0, 0.0],    // won
            [60.0, 45.0, 0.0],   // won_in_one
            [90.0, 70.0, 0.0],   // won_in_two
            [-25.0, -15.0, 0.0], // stray_cut_cards
            [15.0, 25.0, 30.0],  // joins
            [0.0, 0.0, 10.0],    // true_signal
            [0.0, 0.0, 0.0],     // false_signal
            [10.0, 8.0, -10.0],  // information
            [0.0, 0.0, -5.0],    // seen_by_me
            [-3.0, 0.0, 0.0],    // seen_by_partner
            [0.0, 0.0, -7.0],    // moved_last
        ],
        hint: [
            [0.0, 0.0, 0.0],      // reveal
            [25.0, 0.0, 0.0],     // early_reveal
            [-60.0, 0.0, 0.0],    // false_mark
            [-120.0, -90.0, 0.0], // distance
            [-20.0, 0.0, -70.0],  // soft_distance
            [45.0, 30.0, 0.0],    // won_in_one
            [80.0, 20.0, 30.0],   // won_in_two
            [12.0, 0.0, 0.0],     // beside_its_colour
            [10.0, 0.0, -8.0],    // information
            [0.0, 0.0, 10.0],     // names_a_colour
            [-3.0, 0.0, -30.0],   // unseen_by_me
        ],
        ..Model::default()
    };
    // At first every type is read alike, and only from the cards that the player has seen.
    let seen = [2.0, 0.5, -1.0, -1.0, -0.5, 1.0, 0.0, -0.5, -0.5, 0.0, 0.0, 0.0, 1.5, -0.5, 0.5];
    model.events[0][0] = seen.map(|coefficient| [coefficient; TYPES]);
    model
}
