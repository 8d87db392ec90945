// The tree by which clients from 1.13 on highlight and complete what is typed.
import type { PacketFields } from '../../protocol/packet-types.ts'
import type { NamedArgument } from './arguments.ts'
import type { Definition } from './definition.ts'

/** What is used here is alike in every version, so the newest one's types stand for all. */
export type CommandTree = PacketFields<'play', 'clientbound', 'declare_commands', 777>
type Node = CommandTree['nodes'][number]
type NodeData = NonNullable<Node['extraNodeData']>

const LITERAL = 1
const ARGUMENT = 2
const MAX_INT = 2 ** 31 - 1

/** Adds nodes after the server's, of which only the root changes. */
export function addCommands({ nodes, rootIndex }: CommandTree, definitions: Definition[]): void {
  const root = nodes[rootIndex]!
  const literalName = (index: number) =>
    nodes[index]?.flags.command_node_type === LITERAL ? nodes[index].extraNodeData?.name : undefined
  const append = (parent: Node, node: Node) => {
    parent.children.push(nodes.push(node) - 1)
    return node
  }

  // The client would merge two commands of one name, and might sign an argument of the server's.
  const names = new Set(definitions.map(({ words }) => words[0]))
  root.children = root.children.filter((index) => !names.has(literalName(index)))

  for (const { words, args } of definitions) {
    let node = root
    for (const name of words) {
      const existing = node.children.find((index) => literalName(index) === name)
      node = existing === undefined ? append(node, nodeOf(LITERAL, { name })) : nodes[existing]!
    }
    for (const argument of args) {
      if (argument.optional) node.flags.has_command = 1
      node = append(node, argumentNode(argument))
    }
    node.flags.has_command = 1
  }
}

function argumentNode(argument: NamedArgument): Node {
  const { type, suggest } = argument
  const asksServer = suggest !== undefined || type === 'player' || typeof type !== 'string'
  const node = nodeOf(ARGUMENT, {
    ...parserOf(argument),
    suggestionType: asksServer ? 'minecraft:ask_server' : undefined,
  })
  node.flags.has_custom_suggestions = Number(asksServer)
  return node
}

/** Only Brigadier's own types. A command with a `minecraft:message` is signed, and has to reach the server. */
function parserOf({ name, type, min, max }: NamedArgument): Extract<NodeData, { parser: unknown }> {
  if (type === 'boolean') return { name, parser: 'brigadier:bool' }
  if (type !== 'integer' && type !== 'number') {
    return { name, parser: 'brigadier:string', properties: type === 'text' ? 'GREEDY_PHRASE' : 'SINGLE_WORD' }
  }
  const flags = { unused: 0, min_present: Number(min !== undefined), max_present: Number(max !== undefined) }
  if (type === 'number') return { name, parser: 'brigadier:double', properties: { flags, min, max } }
  const range = { min: min && toInt(Math.ceil(min)), max: max && toInt(Math.floor(max)) }
  return { name, parser: 'brigadier:integer', properties: { flags, ...range } }
}

function toInt(value: number): number {
  return Math.max(-MAX_INT - 1, Math.min(MAX_INT, value))
}

function nodeOf(type: number, extraNodeData: NodeData): Node {
  const flags = {
    unused: 0,
    allows_restricted: 0,
    has_custom_suggestions: 0,
    has_redirect_node: 0,
    has_command: 0,
  }
  return { flags: { ...flags, command_node_type: type }, children: [], extraNodeData }
}
