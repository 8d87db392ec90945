import { basename, resolve } from 'node:path'
import { codeOf, messageOf, UsageError } from '../codec/errors.ts'
import { plural, printable } from '../codec/wording.ts'
import { describeRange } from '../datapack/formats.ts'
import { checkPack, createPack, type DataPack, loadPack, savePack } from '../datapack/index.ts'
import { checkedKind, fullId } from '../datapack/names.ts'
import { lockWorlds } from '../world/lock.ts'
import { worldsAround } from '../world/worlds-around.ts'
import { print, printJson, tell } from './output.ts'

interface Flags {
  target?: string
  namespace?: string
  description?: string
  kind?: string
  overwrite?: boolean
  json?: boolean
}

export async function create(path: string, flags: Flags): Promise<void> {
  const name = basename(resolve(path)).replace(/\.zip$/i, '')
  const { target, description = name, namespace = name.toLowerCase().replace(/[^a-z0-9_.-]+/g, '_') } = flags
  if (!fullId(`${namespace}:load`) || !/[a-z0-9]/.test(namespace)) {
    const reason = `"${printable(namespace)}" cannot be a namespace; give --namespace in a-z, 0-9, _, - and .`
    throw new UsageError('bad-id', reason)
  }
  const pack = createPack({ target, description })
  const moments = { load: 'when the world loads, and on /reload', tick: 'every tick' }
  for (const [event, moment] of Object.entries(moments)) {
    pack.set('function', `${namespace}:${event}`, `# Runs ${moment}.\n`)
    pack.addToTag('tags/function', `minecraft:${event}`, `${namespace}:${event}`)
  }
  await saveUnderLock(pack, path, flags)
  print([`Wrote ${path} for ${describeRange(pack.formats)}, with the namespace ${namespace}.`])
}

export async function list(path: string, { kind, json }: Flags): Promise<void> {
  try {
    if (kind !== undefined) checkedKind(kind)
  } catch (error) {
    throw new UsageError('bad-kind', messageOf(error))
  }
  const pack = await loadPack(path)
  const resources = [
    ...pack.list(kind).map((resource) => ({ ...resource, overlay: undefined })),
    ...pack.overlays.flatMap((layer) =>
      layer.list(kind).map((item) => ({ ...item, overlay: layer.directory })),
    ),
  ]
  if (json) return printJson(resources)
  const width = resources.reduce((widest, { kind }) => Math.max(widest, kind.length), 0)
  print(
    resources.map(
      ({ kind, id, overlay }) => `${kind.padEnd(width)}  ${id}${overlay ? `  (overlay ${overlay})` : ''}`,
    ),
  )
  tell(`${plural(resources.length, 'resource')} for ${describeRange(pack.formats)}.`)
}

export async function check(path: string, { target, json }: Flags): Promise<void> {
  const problems = await checkPack(path, { target })
  const errors = problems.filter(({ severity }) => severity === 'error').length
  if (errors > 0) process.exitCode = 1
  if (json) return printJson(problems)
  print([
    ...problems.map(({ place, severity, message }) => `${place}: ${severity}: ${message}`),
    `${plural(errors, 'error')}, ${plural(problems.length - errors, 'warning')}.`,
  ])
}

export async function copy(from: string, to: string, flags: Flags): Promise<void> {
  const pack = await loadPack(from)
  if (flags.target !== undefined) pack.retarget(flags.target)
  await saveUnderLock(pack, to, flags)
  const forTarget = flags.target === undefined ? '' : ` for ${describeRange(pack.formats)}`
  print([`Wrote ${plural(pack.paths().length, 'file')} to ${to}${forTarget}.`])
}

async function saveUnderLock(pack: DataPack, path: string, { overwrite }: Flags): Promise<void> {
  const release = lockWorlds(worldsAround(path), 'write')
  try {
    await savePack(pack, path, { overwrite })
  } catch (error) {
    if (codeOf(error) !== 'already-exists') throw error
    throw new UsageError('already-exists', 'it exists; give --overwrite to replace it', { place: path })
  } finally {
    release()
  }
}
