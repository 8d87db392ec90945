import { expect, test } from 'vitest'
import { Definition } from '../../src/plugin/commands/definition.ts'
import { CommandRegistry } from '../../src/plugin/commands/registry.ts'
import { addCommands } from '../../src/plugin/commands/tree.ts'
import { loadCodecs } from '../../src/protocol/codecs.ts'
import { capturesOf } from '../support/captures.ts'
import { startIntercepting } from '../support/intercepting.ts'
import { next } from '../support/minecraft-protocol.ts'
import { hex } from '../support/raw-peer.ts'
import { commandsOn } from './command-rig.ts'

const NO_FLAGS = {
  unused: 0,
  allows_restricted: 0,
  has_custom_suggestions: 0,
  has_redirect_node: 0,
  has_command: 0,
}
const SMALL_TREE = {
  rootIndex: 0,
  nodes: [
    { flags: { ...NO_FLAGS, command_node_type: 0 }, children: [1] },
    { flags: { ...NO_FLAGS, command_node_type: 1 }, children: [2], extraNodeData: { name: 'say' } },
    {
      flags: { ...NO_FLAGS, command_node_type: 2, has_command: 1 },
      children: [],
      extraNodeData: { name: 'message', parser: 'minecraft:message' },
    },
  ],
}
const run = () => {}

/** Every line that the tree accepts as a whole command. */
function linesOf({ nodes, rootIndex }, index = rootIndex, before = '') {
  const { flags, children, extraNodeData: { name, parser } = {} } = nodes[index]
  const line = `${before} ${parser ? `<${name} ${parser}>` : (name ?? '')}`.trim()
  return [
    ...(flags.has_command ? [line] : []),
    ...children.flatMap((child) => linesOf({ nodes }, child, line)),
  ]
}

function treeFor({ client, remote }, tree) {
  if (Buffer.isBuffer(tree)) remote.writeRaw(tree)
  else remote.write('declare_commands', tree)
  return next(client, 'declare_commands')
}

test.for(['1.13.2', '1.19', '1.20.4', '26.1'])('%s is told of every kind of argument', async (version) => {
  const rig = await commandsOn(version)
  const args = {
    a: { type: 'integer', min: 0, max: 1e12 },
    b: { type: 'number', max: 2.5 },
    c: 'boolean',
    d: 'player',
    e: { type: 'text', optional: true },
  }
  rig.register({ name: 'all', permission: false, args, run })
  rig.register({ name: 'all off', permission: false, run })
  rig.register({ name: 'all secret', run })
  const tree = await treeFor(await rig.join('Steve'), SMALL_TREE)

  const required = 'all <a brigadier:integer> <b brigadier:double> <c brigadier:bool> <d brigadier:string>'
  expect(linesOf(tree)).toEqual([
    'say <message minecraft:message>',
    required,
    `${required} <e brigadier:string>`,
    'all off',
  ])
  expect(tree.nodes.slice(4, 9).map((node) => node.extraNodeData)).toMatchObject([
    { properties: { min: 0, max: 2 ** 31 - 1 } },
    { properties: { min: undefined, max: 2.5 } },
    { suggestionType: undefined },
    { properties: 'SINGLE_WORD', suggestionType: 'minecraft:ask_server' },
    { properties: 'GREEDY_PHRASE' },
  ])
})

test.for(['1.13.2', '1.16.5', '1.19.2', '1.20.1'])(
  "a vanilla %s server's nodes stay as they are",
  async (version) => {
    const rig = await commandsOn(version)
    const captures = capturesOf(version).filter(({ name }) => name === 'declare_commands')
    const [{ bytes }] = captures.sort((a, b) => b.bytes.length - a.bytes.length)
    const steve = await rig.join('Steve')
    const original = await treeFor(steve, bytes)
    rig.register({ name: 'home', permission: false, run })
    const merged = await treeFor(steve, bytes)

    expect(merged.nodes.pop().extraNodeData).toEqual({ name: 'home' })
    expect(merged.nodes[merged.rootIndex].children.pop()).toBe(original.nodes.length)
    expect(merged).toEqual(original)
  },
)

test("a command hides the server's of its name, whose message the client would sign, until it is removed", async () => {
  const rig = await commandsOn('1.20.4')
  const removeSay = rig.register({ name: 'say', args: { words: 'text' }, run })
  const [op, steve] = [await rig.join('Op'), await rig.join('Steve')]
  expect(linesOf(await treeFor(op, SMALL_TREE))).toEqual(['say <words brigadier:string>'])
  expect(linesOf(await treeFor(steve, SMALL_TREE))).toEqual(['say <message minecraft:message>'])

  const removeHome = rig.register({ name: 'home', run })
  expect(linesOf(await next(op.client, 'declare_commands'))).toEqual(['say <words brigadier:string>', 'home'])
  removeSay()
  removeHome()
  expect(linesOf(await next(op.client, 'declare_commands'))).toEqual(['say <message minecraft:message>'])
})

test("a tree with a mod's argument type passes as it is, and the command still works", async () => {
  const { plugin, join, failures } = await startIntercepting('1.20.1')
  const command = { name: 'home', permission: false, run: ({ reply }) => reply('welcome') }
  new CommandRegistry(plugin, () => []).register(command, { isActive: true })
  const { client, server } = await join()
  // A root, and an argument "x" of type 200 with three bytes of its own.
  const modded = hex('10 02 00 0101 02 00 0178 c801 aabbcc 00')
  server.write(modded)
  expect(await client.peer.receive()).toEqual(modded)

  const unsigned = {
    timestamp: 0n,
    salt: 0n,
    argumentSignatures: [],
    messageCount: 0,
    acknowledged: hex('000000'),
  }
  client.write(['chat_command', { command: 'home', ...unsigned }])
  expect(await client.read(1)).toMatchObject([['system_chat', { content: '{"text":"welcome"}' }]])
  expect(failures).toEqual([])
})

test.for([776, 777])('protocol %i, which minecraft-protocol lacks, gets these bytes', async (protocol) => {
  const codec = (await loadCodecs(protocol)).byName('play', 'clientbound', 'declare_commands')
  const tree = codec.decode(hex('10 01 0000 00'))
  addCommands(tree, [new Definition({ name: 'a', args: { b: 'text' }, run })])
  expect(codec.encode(tree)).toEqual(hex('10 03 000101 0101020161 0600 0162 05 02 00'))
})
