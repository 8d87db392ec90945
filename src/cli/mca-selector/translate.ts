// From MCA Selector's flags to the `russet world` command that does the same.
import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { dirname, join } from 'node:path'
import { UsageError } from '../../codec/errors.ts'
import { findTarget } from '../../edit/target.ts'
import { isFolder, STORES } from '../../world/layout.ts'
import { badLine, type Flags } from './command-line.ts'
import { SWITCHES } from './flags.ts'
import { dimensionFolder, exactly, existingDimensionFolder } from './folders.ts'

export interface Translation {
  /** What follows `russet world <mode> <dir>`. */
  args: string[]
  /** The folders that MCA Selector would make. */
  folders?: string[]
}

const MODES = { select, export: exportTo, import: importFrom, delete: remove, change, cache, image }
const TRANSLATION_MODES = ['printMissingTranslations', 'printTranslation', 'printTranslationKeys']
const MAX_THREADS = 64

export function translate(flags: Flags): Required<Translation> {
  const mode = flags.need('mode')
  if (TRANSLATION_MODES.includes(mode)) {
    throw new UsageError(
      'unsupported-mode',
      `${mode} debugs MCA Selector's translations, and is not supported`,
    )
  }
  if (!Object.hasOwn(MODES, mode)) {
    throw badLine(`--mode is one of ${Object.keys(MODES).join(', ')}, not ${JSON.stringify(mode)}`)
  }
  if (flags.take('headless') !== undefined) renameOldest(flags, mode)
  if (flags.has('input'))
    throw badLine('--input needs --headless; without it, use --selection or --source-world')
  const dir = existingDimensionFolder(flags, '')
  const { args, folders = [] } = MODES[mode as keyof typeof MODES](flags)
  return { args: ['world', mode, dir, ...args, ...threadsOf(flags), ...pass(flags, 'json')], folders }
}

/** What the flags meant in the versions that had `--headless`. */
function renameOldest(flags: Flags, mode: string): void {
  flags.rename('input', mode === 'import' ? 'source-world' : 'selection')
  if (mode === 'export') flags.rename('output', 'output-region')
  if (mode === 'change') flags.rename('query', 'fields')
}

function threadsOf(flags: Flags): string[] {
  const threads = flags.take('process-threads')
  return threads ? [`--threads=${Math.min(Number(threads), availableParallelism(), MAX_THREADS)}`] : []
}

function select(flags: Flags): Translation {
  const output = flags.need('output')
  needOneOf(flags, 'query', 'script')
  const args = [...choiceOf(flags), ...pass(flags, 'radius')]
  // Without an output the selection is printed.
  if (flags.take('dry-run') !== undefined) return { args }
  return { args: [...args, `--output=${output}`], folders: [dirname(output)] }
}

function remove(flags: Flags): Translation {
  needOneOf(flags, 'query', 'script', 'selection')
  return { args: [...choiceOf(flags), ...writingOf(flags)] }
}

function exportTo(flags: Flags): Translation {
  const output = dimensionFolder(flags, 'output-')
  needOneOf(flags, 'query', 'script', 'selection')
  const args = [...choiceOf(flags), ...writingOf(flags), ...pass(flags, 'overwrite')]
  const folders = STORES.map((store) => join(output, store))
  if (isFolder(folders[0]!)) {
    return { args: [...args, `--output=${exactly(output)}`, `--output-dimension=${dimensionAt(output)}`] }
  }
  // In a dry run the folders are not made, and one that is not there stands for them.
  if (flags.has('dry-run')) return { args: [...args, `--output=${existsSync(output) ? folders[0] : output}`] }
  if (existsSync(join(output, 'level.dat'))) args.push('--output-dimension=overworld')
  // Undoing an export to a new folder is deleting that folder.
  else if (!flags.has('undo-expiry')) args.push('--no-undo')
  return { args: [...args, `--output=${output}`], folders }
}

function importFrom(flags: Flags): Translation {
  const source = existingDimensionFolder(flags, 'source-')
  refuseIgnored(flags, 'import', 'query', 'script')
  return {
    args: [
      `--source=${source}`,
      `--source-dimension=${dimensionAt(source)}`,
      ...pass(flags, 'source-selection', 'selection', 'sections', 'overwrite', 'allow-newer'),
      ...pass(flags, 'x-offset', 'y-offset', 'z-offset'),
      ...writingOf(flags),
    ],
  }
}

function change(flags: Flags): Translation {
  needOneOf(flags, 'fields', 'script')
  refuseIgnored(flags, 'change', 'query')
  const fields = flags.take('fields') ?? `Script = ${JSON.stringify(flags.need('script'))}`
  return { args: [`--fields=${fields}`, ...pass(flags, 'selection', 'force'), ...writingOf(flags)] }
}

function cache(flags: Flags): Translation {
  return { args: [`--output=${flags.need('output')}`, ...passAs(flags, 'zoom-level', 'zoom')] }
}

function image(flags: Flags): Translation {
  const output = flags.need('output')
  const views = [
    ...(flags.take('render-caves') === undefined ? [] : ['caves']),
    ...(flags.take('render-layer-only') === undefined ? [] : ['layer']),
  ]
  if (views.length > 1) throw badLine('--render-caves and --render-layer-only cannot be used together')
  const args = [
    `--output=${output}`,
    `--selection=${flags.need('selection')}`,
    '--zoom=1',
    `--view=${views[0] ?? 'surface'}`,
    ...passAs(flags, 'render-height', 'height'),
    ...['shade', 'water-shade', 'height-shade'].flatMap((name) => shadingOf(flags, name)),
    ...overlayOf(flags),
  ]
  return { args, folders: [dirname(output)] }
}

function shadingOf(flags: Flags, name: string): string[] {
  const value = flags.take(`render-${name}`) ?? 'true'
  if (/^(true|1)$/i.test(value)) return []
  if (/^(false|0)$/i.test(value)) return [`--no-${name}`]
  throw badLine(`--render-${name} is true or false, not ${JSON.stringify(value)}`)
}

function overlayOf(flags: Flags): string[] {
  const type = flags.take('overlay-type')
  if (type === undefined) return []
  return [
    // Its name before 2.5.
    `--overlay=${type === 'Custom' ? 'Path' : type}`,
    ...passAs(flags, 'overlay-min-value', 'overlay-min'),
    ...passAs(flags, 'overlay-max-value', 'overlay-max'),
    ...pass(flags, 'overlay-data', 'overlay-min-hue', 'overlay-max-hue'),
  ]
}

/** Beside a query, MCA Selector does not look at a script. */
function choiceOf(flags: Flags): string[] {
  return pass(flags, flags.has('query') ? 'query' : 'script', 'selection')
}

function writingOf(flags: Flags): string[] {
  return pass(flags, 'dry-run', 'no-undo', 'undo-expiry', 'ignore-protected')
}

/** Said outright, or `russet world` would look in a world for the dimension that the other end has. */
function dimensionAt(dir: string): string {
  return findTarget(dir).dimension.id
}

function needOneOf(flags: Flags, ...names: string[]): void {
  if (!names.some((name) => flags.has(name))) throw badLine(`--${names.join(' or --')} is missing`)
}

/** To ignore it too would change chunks that the line seems to spare, and to heed it would change the result. */
function refuseIgnored(flags: Flags, mode: string, ...names: string[]): void {
  const name = names.find((name) => flags.has(name))
  if (name === undefined) return
  throw badLine(
    `MCA Selector's ${mode} ignores --${name}; leave it out, or use russet world ${mode}, which heeds it`,
  )
}

function pass(flags: Flags, ...names: string[]): string[] {
  return names.flatMap((name) => passAs(flags, name, name))
}

function passAs(flags: Flags, name: string, ours: string): string[] {
  const value = flags.take(name)
  return value === undefined ? [] : [SWITCHES.has(name) ? `--${ours}` : `--${ours}=${value}`]
}
