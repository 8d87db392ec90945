// Every flag that MCA Selector has had, and the few that Russet adds.

const FOLDERS = ['world', 'region', 'poi', 'entities']

/** Those of version 2.8, which may be shortened. */
export const CURRENT_FLAGS = [
  ...FOLDERS.flatMap((name) => [name, `source-${name}`, `output-${name}`]),
  ...['help', 'version', 'mode', 'debug', 'locale', 'process-threads', 'write-threads'],
  ...['output', 'query', 'script', 'selection', 'source-selection', 'radius', 'fields', 'force'],
  ...['x-offset', 'y-offset', 'z-offset', 'overwrite', 'sections', 'zoom-level'],
  ...['height', 'caves', 'layer-only', 'shade', 'water-shade', 'height-shade'].map(
    (name) => `render-${name}`,
  ),
  ...['type', 'min-value', 'max-value', 'data', 'min-hue', 'max-hue'].map((name) => `overlay-${name}`),
]

/** These must be written in full, so that they make none of its abbreviations ambiguous. */
export const OTHER_FLAGS = [
  ...['headless', 'input', 'enablePrinting', 'read-threads', 'max-loaded-files'],
  ...['dry-run', 'no-undo', 'undo-expiry', 'ignore-protected', 'allow-newer', 'json'],
]

export const RENAMED = new Map([
  ['input-region', 'source-region'],
  ['input-poi', 'source-poi'],
  ['input-entities', 'source-entities'],
  ['input-selection', 'source-selection'],
  ['offset-x', 'x-offset'],
  ['offset-z', 'z-offset'],
])

export const SHORT_FLAGS = new Map(
  ['help', 'version', 'mode', 'output', 'query', 'selection', 'radius', 'world', 'debug'].map((name) => [
    name[0]!,
    name,
  ]),
)

/** The flags that take no value. */
export const SWITCHES = new Set([
  ...['help', 'version', 'debug', 'overwrite', 'force', 'render-caves', 'render-layer-only'],
  ...['headless', 'enablePrinting', 'dry-run', 'no-undo', 'ignore-protected', 'allow-newer', 'json'],
])

/** Russet has nothing that these could set. */
export const IGNORED_FLAGS = ['write-threads', 'read-threads', 'max-loaded-files', 'enablePrinting', 'locale']

/** The flags that take a whole number, each with its least. `russet world` checks the rest of the range. */
export const LEAST_NUMBERS = new Map([
  ['radius', 0],
  ...['process-threads', 'write-threads', 'read-threads', 'max-loaded-files', 'zoom-level'].map(
    (name) => [name, 1] as const,
  ),
  ...['x-offset', 'y-offset', 'z-offset', 'render-height'].map((name) => [name, -Infinity] as const),
])

export const HELP = `Usage: russet --mode <mode> --world <dimension folder> [flags]

MCA Selector's command line. Each mode is the tool of that name in russet world.

  select   -q <query> -o <csv> [-s <csv>] [-r <chunks>]
  export   --output-world <dir> with -q <query>, -s <csv> or both
  delete   with -q <query>, -s <csv> or both
  change   --fields <fields> [-s <csv>] [--force]
  import   --source-world <dir> [--source-selection <csv>] [-s <csv>] [--overwrite]
           [--x-offset <chunks>] [--z-offset <chunks>] [--y-offset <sections>] [--sections <ranges>]
  cache    -o <dir> [--zoom-level <level>]
  image    -o <png> -s <csv> [--render-height <y>] [--render-caves | --render-layer-only]
           [--render-shade, --render-water-shade, --render-height-shade <true|false>]
           [--overlay-type <type> --overlay-min-value <value> --overlay-max-value <value>]
           [--overlay-data <data>] [--overlay-min-hue <0-1>] [--overlay-max-hue <0-1>]

  -m, -w, -q, -s, -o, -r     --mode, --world, --query, --selection, --output, --radius
  --region <dir>             in place of --world; likewise --source-region and --output-region
  --script <file>            in place of --query: a TypeScript module, and not Groovy
  --process-threads <count>  how many threads to use at most
  -d, --debug                print the russet world command that this line stands for

Russet adds --dry-run, --no-undo, --undo-expiry <duration>, --ignore-protected, --allow-newer and --json.
`
