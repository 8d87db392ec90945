# Releases that minecraft-data does not describe, each as changes to an earlier one.

- protocol: 485 # 1.14.2
  like: 480

# Ids are from the game's own reports, as PicoLimbo publishes them; layouts are from ViaVersion.
- protocol: 776 # 26.2
  like: 775
  changes:
    - { in: login.toClient, type: packet_success, append: [{ name: sessionId, type: UUID }] }
    - in: play.toClient
      type: packet_login
      replace:
        enforcesSecureChat: [{ name: onlineMode, type: bool }, { name: enforcesSecureChat, type: bool }]
    - in: play.toClient
      type: packet_teams
      cases:
        add: &team
          - container
          - - { name: name, type: anonymousNbt }
            - { name: prefix, type: anonymousNbt }
            - { name: suffix, type: anonymousNbt }
            - name: nameTagVisibility
              type:
                [mapper, { type: varint, mappings: [always, never, hide_for_other_teams, hide_for_own_team] }]
            - name: collisionRule
              type: [mapper, { type: varint, mappings: [always, never, push_other_teams, push_own_team] }]
            - { name: formatting, type: [option, varint] }
            - { name: flags, type: [bitflags, { type: u8, flags: [friendly_fire, see_friendly_invisible] }] }
        change: *team
    - in: play.toClient
      type: packet_entity_update_attributes
      replace: { key: { type: varint } }
    - { in: play.toServer, type: packet, cases: { spectate_entity: unknown } }
    - { type: command_node, remove: ["minecraft:color"], insert: { 16: "minecraft:team_color" } }
    - { type: SlotComponentType, insert: { 78: sulfur_cube_content } }
    - { type: SlotComponent, cases: { sulfur_cube_content: ItemStackTemplate } }
    - type: Particle
      insert:
        4: sulfur_bubbles
        5: noxious_gas
        6: noxious_gas_cloud
        7: geyser
        8: geyser_base
        9: geyser_poof
        10: geyser_plume
        124: sulfur_cube_goo
      cases:
        geyser: &geyser [container, [{ name: waterBlocks, type: i32 }]]
        geyser_base:
          &burst [container, [{ name: waterBlocks, type: i32 }, { name: burstImpulseBase, type: f32 }]]
        geyser_poof: *burst
        geyser_plume: *geyser

# Ids and changes are those on which the 26.3 updates of Void, ViaVersion, Pumpkin and Waterfall agree.
- protocol: 777 # 26.3
  like: 776
  changes:
    - { in: configuration.toClient, type: packet, insert: { 10: post_effects } }
    - in: play.toClient
      type: packet
      insert: { 37: add_transient_block, 83: post_effects, 123: swing_animation }
      cases:
        advancements: unknown
        entity_look: unknown
        entity_move_look: unknown
        map_chunk: unknown
        open_sign_entity: unknown
        player_chat: unknown
        rel_entity_move: unknown
        sync_entity_position: unknown
        update_light: unknown
    - in: play.toServer
      type: packet
      remove: [arm_animation]
      insert: { 46: punch }
      cases: { teleport_confirm: unknown, update_sign: unknown }
    - type: command_node
      insert:
        55: minecraft:context_float_provider
        56: minecraft:context_int_provider
        57: minecraft:slot_source
        59: minecraft:feature
        60: minecraft:swing_animation
    - define:
        SlotComponentType: unknown
        Particle: unknown
        DebugSubscriptionDataType: unknown
    # Zero for none, else the game mode plus one.
    - { in: play.toClient, type: SpawnInfo, replace: { previousGamemode: { type: varint } } }
