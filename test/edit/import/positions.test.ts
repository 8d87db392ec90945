import { expect, test } from 'vitest'
import { moveSideChunk, moveTerrain } from '../../../src/edit/import/positions.ts'
import { UuidRenewal, uuidsOf } from '../../../src/edit/import/uuids.ts'
import { getTag, parseSnbt } from '../../../src/nbt/index.ts'
import { formatOf } from '../../../src/world/chunk/format.ts'

/** 160 blocks east, 16 up and 320 north. */
const MOVE = { x: 10, y: 1, z: -20, dimensions: { from: 'minecraft:overworld', to: 'minecraft:the_end' } }

/** In a fixture, `@` is the place 1,2,3 as an array, and `@Name` as three tags. */
function spelt(text, [x, y, z], dimension) {
  return parseSnbt(
    text
      .replace(/@([A-Z]\w*)/g, `$1X:${x},$1Y:${y},$1Z:${z}`)
      .replaceAll('@xyz', `x:${x},y:${y},z:${z}`)
      .replaceAll('@old', `{X:${x},Y:${y},Z:${z}}`)
      .replaceAll('@ints', `[${x},${y},${z}]`)
      .replaceAll('@doubles', `[${x}d,${y}d,${z}d]`)
      .replaceAll('@box', `[I;${x},${y},${z},${x + 5},${y + 5},${z + 5}]`)
      .replaceAll('@here', `"minecraft:${dimension}"`)
      .replaceAll('@', `[I;${x},${y},${z}]`),
  )
}
const before = (text) => spelt(text, [1, 2, 3], 'overworld')
const after = (text) => spelt(text, [161, 18, -317], 'the_end')

function moved(root, move = MOVE) {
  moveTerrain(formatOf(root), move)
  return root
}

test.each([
  'Pos:@doubles,Motion:[1d,2d,3d],Passengers:[{Pos:@doubles,Passengers:[{Pos:@doubles}]}],Riding:{Pos:@doubles}',
  'Leash:@old,HivePos:@old,FlowerPos:@old,BeamTarget:@old,PatrolTarget:@old,WanderTarget:@old,Owner:@old,Target:@old',
  'leash:@,hive_pos:@,flower_pos:@,beam_target:@,patrol_target:@,wander_target:@,Owner:[I;1,2,3,4]',
  '@Tile,@Sleeping,@HomePos,@TravelPos,@TreasurePos,@Bound,@AP,@A',
  'block_pos:@,sleeping_pos:@,home_pos:@,bound_pos:@,anchor_pos:@,current_explosion_impact_pos:@doubles',
  'home_pos:@ints,"Paper.Origin":@doubles,TileEntityData:{@xyz}',
  'xTile:-1s,yTile:-1s,zTile:-1s,TreasurePosX:0,TreasurePosY:0,TreasurePosZ:0,data:{Pos:[1d,2d,3d]}',
  'Brain:{memories:{"minecraft:home":{pos:@,dimension:@here}}}',
  'Brain:{memories:{"minecraft:job_site":{value:{pos:@,dimension:@here}},"minecraft:breeze_jump_target":{value:@}}}',
  'Brain:{memories:{"minecraft:home":{value:{pos:[I;1,2,3],dimension:"minecraft:the_nether"}}}}',
  'Brain:{memories:{"minecraft:sniffer_explored_positions":{value:[{pos:@,dimension:@here}]}}}',
  'Brain:{memories:{"minecraft:sniffer_explored_positions":{value:[@,@,@]}}}',
  'Item:{tag:{BlockEntityTag:{Items:[{tag:{LodestonePos:@old,LodestoneDimension:@here}}]}}}',
  'equipment:{mainhand:{components:{"minecraft:bundle_contents":[{components:{"minecraft:lodestone_tracker":{target:{pos:@,dimension:@here}}}}]}}}',
  'Item:{components:{"minecraft:custom_data":{home_pos:[I;1,2,3]},"minecraft:map_decorations":{a:{x:1d,z:3d}}}}',
])('an entity: %s', (tags) => {
  const inTerrain = `{Level:{Sections:[],Entities:[{${tags}}]}}`
  expect(moved(before(inTerrain))).toEqual(after(inTerrain))
  const root = before(`{Position:[I;0,0],Entities:[{${tags}}]}`)
  moveSideChunk(root, MOVE)
  expect(root).toEqual(after(`{Position:[I;10,-20],Entities:[{${tags}}]}`))
})

test.each([
  'block_entities:[{@xyz,ExitPortal:@old},{@xyz,exit_portal:@},{@xyz,posX:1,posY:2,posZ:3}]',
  'block_entities:[{@xyz,flower_pos:@,bees:[{entity_data:{flower_pos:@}}]},{SpawnData:{entity:{Pos:@doubles}}}]',
  'block_entities:[{SpawnPotentials:[{data:{entity:{Pos:@doubles,data:{Pos:[1d,2d,3d]}}}}]}]',
  'block_entities:[{normal_config:{spawn_potentials:[{data:{entity:{Pos:@doubles}}}]}}]',
  'block_entities:[{cursors:[{pos:@}],listener:{event:{pos:@doubles},selector:{event:{pos:@doubles}}}}]',
  'block_ticks:[{@xyz,t:3}],fluid_ticks:[{@xyz}],UpgradeData:{neighbor_block_ticks:[{@xyz}],neighbor_fluid_ticks:[{@xyz}]}',
  'structures:{starts:{a:{Children:[{BB:@box,@TP,@Pos,Entrances:[@box],HPos:-1}]},b:{id:"INVALID"}}}',
  'Level:{Sections:[],TileEntities:[{@xyz}],TileTicks:[{@xyz}],LiquidTicks:[{@xyz}],Structures:{Starts:{a:{BB:@box}}}}',
])('terrain: %s', (tags) => {
  expect(moved(before(`{${tags}}`))).toEqual(after(`{${tags}}`))
})

test('chunk coordinates, packed references, junctions and shorts', () => {
  const root = parseSnbt(`{xPos:-11,zPos:1,entities:[{xTile:32700s,yTile:2s,zTile:3s}],structures:{
    References:{a:[L;8589934581L,-4294967296L]},
    starts:{a:{ChunkX:1,ChunkZ:2,Processed:[{X:1,Z:2}],Children:[{HPos:64,junctions:[{source_x:1,source_ground_y:2,source_z:3,delta_y:4}]}]}}}}`)
  // -11,1 and 0,-1 become -1,-19 and 10,-21.
  expect(moved(root)).toEqual(
    parseSnbt(`{xPos:-1,zPos:-19,entities:[{xTile:-32676s,yTile:18s,zTile:-317s}],structures:{
    References:{a:[L;-77309411329L,-90194313206L]},
    starts:{a:{ChunkX:11,ChunkZ:-18,Processed:[{X:11,Z:-18}],Children:[{HPos:80,junctions:[{source_x:161,source_ground_y:18,source_z:-317,delta_y:4}]}]}}}}`),
  )
})

test("the places of a Bukkit plugin's world move under its own name", () => {
  const text = (pos) => parseSnbt(`{entities:[{a:{pos:[I;${pos}],dimension:"minecraft:plots"}}]}`)
  const dimensions = { ...MOVE.dimensions, bukkitIds: ['minecraft:plots', 'minecraft:plots'] }
  expect(moved(text('1,2,3'), { ...MOVE, dimensions })).toEqual(text('161,18,-317'))
})

test('a UUID is renewed in each of its spellings, and other numbers stay', () => {
  const root = parseSnbt(`{Entities:[{UUID:[I;0,0,0,1]}],leash:{UUID:[I;0,0,0,1]},current_mobs:[[I;0,0,0,1]],
    Leash:{UUIDMost:0L,UUIDLeast:1L},Owner:{M:0L,L:1L},HurtBy:"00000000-0000-0000-0000-000000000001",
    owner:[I;0,0,0,2],CookingTimes:[I;0,0,0,1]}`)
  const at = (path) => getTag(root, path).value
  new UuidRenewal([Int32Array.from(uuidsOf(at('Entities')))], 'salt').renewIn(root)
  const bytes = Buffer.from(at('Entities[0].UUID').slice().buffer).swap32()
  expect(at('HurtBy')).toMatch(/^\w{8}-\w{4}-4\w{3}-[89ab]\w{3}-\w{12}$/)
  expect(at('HurtBy').replaceAll('-', '')).toBe(bytes.toString('hex'))
  expect([at('leash.UUID'), at('current_mobs[0]')]).toEqual([at('Entities[0].UUID'), at('Entities[0].UUID')])
  const halves = [bytes.readBigInt64BE(0), bytes.readBigInt64BE(8)]
  expect(['Leash.UUIDMost', 'Leash.UUIDLeast', 'Owner.M', 'Owner.L'].map(at)).toEqual([...halves, ...halves])
  expect([at('owner'), at('CookingTimes')].map(String)).toEqual(['0,0,0,2', '0,0,0,1'])
})
