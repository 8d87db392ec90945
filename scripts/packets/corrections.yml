# Where minecraft-data differs from the game. `protocols` is the first and the last to which a change applies.

# The game's order is list order, then hat. The data has the two bits the other way round.
- protocols: [769, 775]
  in: play.toClient
  type: packet_player_info
  replace:
    action:
      type:
        - bitflags
        - type: u8
          flags:
            [
              add_player,
              initialize_chat,
              update_game_mode,
              update_listed,
              update_latency,
              update_display_name,
              update_list_order,
              update_hat,
            ]

# The rest follow ViaVersion's readers, unless they say otherwise.

# A global position is a dimension and a block in it.
- protocols: [762, 772]
  define:
    GlobalPos: [container, [{ name: dimensionName, type: string }, { name: location, type: position }]]
- protocols: [762, 765]
  type: entityMetadataItem
  cases: { optional_global_pos: [option, GlobalPos] }
- protocols: [766, 772]
  type: entityMetadataEntry
  cases: { optional_global_pos: [option, GlobalPos] }

# Plain ids until 1.21.
- protocols: [766, 766]
  type: entityMetadataEntry
  cases: { wolf_variant: varint, painting_variant: varint }

- protocols: [766, 775]
  type: ItemBlockProperty
  replace: { minValue: { type: [option, string] }, maxValue: { type: [option, string] } }
- protocols: [766, 775]
  type: ItemWrittenBookPage
  replace: { filteredContent: { type: [option, anonymousNbt] } }
- protocols: [766, 775]
  type: EntityMetadataPaintingVariant
  replace: { width: { type: varint }, height: { type: varint } }

# These came with 1.21.2, or in the case of food's leftovers with 1.21.
- protocols: [766, 767]
  type: EntityMetadataPaintingVariant
  replace: { title: [], author: [] }
- protocols: [766, 767]
  type: SlotComponent
  within: potion_contents
  replace: { customName: [] }
- protocols: [766, 766]
  type: SlotComponent
  within: food
  replace: { usingConvertsTo: [], effect: { type: ItemPotionEffect } }
- protocols: [767, 767]
  type: SlotComponent
  within: food
  replace: { usingConvertsTo: { type: [option, Slot] }, effect: { type: ItemPotionEffect } }

- protocols: [768, 768]
  in: play.toClient
  type: packet_explosion
  replace: { playerKnockback: { type: [option, vec3f64] } }

# Doubles and angles, as in the game's MinecartStep.
- protocols: [768, 775]
  in: play.toClient
  type: packet_move_minecart
  replace: { position: { type: vec3f64 }, yaw: { type: i8 }, pitch: { type: i8 } }
- protocols: [768, 772]
  in: play.toClient
  type: packet_move_minecart
  replace: { movement: { type: vec3f64 } }
- protocols: [773, 775]
  in: play.toClient
  type: packet_move_minecart
  replace: { velocity: { type: vec3f64 } }

# VarLongs, as the data itself has them before 1.19.
- protocols: [759, 775]
  in: play.toClient
  type: packet_initialize_world_border
  replace: { speed: { type: varlong } }
- protocols: [759, 775]
  in: play.toClient
  type: packet_world_border_lerp_size
  replace: { speed: { type: varlong } }
- protocols: [759, 775]
  in: play.toServer
  type: packet_update_structure_block
  replace: { seed: { type: varlong } }

# A count is never false.
- protocols: [770, 775]
  type: UntrustedSlot
  cases: { "false": null }

# Each matcher has a predicate after its id.
- protocols: [770, 773]
  type: DataComponentMatchers
  replace:
    partialMatchers:
      type:
        - array
        - countType: varint
          type: [container, [{ name: id, type: varint }, { name: predicate, type: anonymousNbt }]]
- protocols: [774, 775]
  type: DataComponentMatchers
  replace:
    partialMatchers:
      type:
        - array
        - countType: varint
          type:
            - container
            - - { name: isPredicateType, type: bool }
              - { name: id, type: varint }
              - { name: predicate, type: anonymousNbt }

# A length comes before the tag, not a flag.
- protocols: [771, 775]
  type: packet_common_custom_click_action
  replace: { nbt: { type: sizedOptionalNbt } }

- protocols: [773, 775]
  type: SlotComponent
  within: bees
  replace: { nbtData: [{ name: type, type: varint }, { name: nbtData, type: anonymousNbt }] }

# 26.1 gives these by id or as a set, no longer by name.
- protocols: [775, 775]
  type: SlotComponent
  replace: { bypassedBy: { type: [option, IDSet] } }
  cases:
    damage_type: varint
    damage_resistant: IDSet
    provides_banner_patterns: IDSet
    chicken/variant: varint
    chicken/sound_variant: varint
    zombie_nautilus/variant: varint
    instrument:
      [registryEntryHolder, { baseName: instrumentId, otherwise: { name: data, type: InstrumentData } }]
    provides_trim_material:
      [registryEntryHolder, { baseName: materialId, otherwise: { name: data, type: ArmorTrimMaterial } }]
    jukebox_playable:
      [registryEntryHolder, { baseName: songId, otherwise: { name: data, type: JukeboxSongData } }]
