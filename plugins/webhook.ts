import { definePlugin, type Events, z } from 'russet/plugin'

const EVENTS = ['restart', 'crash', 'peel', 'ready', 'stop'] as const
const MAX_WAITING = 20
/** How long a shutdown or a reload waits for the last messages. */
const LAST_WORDS_MILLISECONDS = 2000

const Config = z.strictObject({
  url: z.url({ protocol: /^https?$/, error: 'expected an http or https URL' }),
  format: z.enum(['discord', 'slack', 'json']).default('discord'),
  name: z.string().min(1).max(100).default('The server'),
  events: z.array(z.enum(EVENTS)).default([...EVENTS]),
  timeoutSeconds: z.number().min(0.1).max(60).default(10),
})
type Config = z.infer<typeof Config>

interface Message {
  event: (typeof EVENTS)[number]
  text: string
}

/** Each keeps the text from being read as markup or as a mention. */
const BODIES: Record<Config['format'], (message: Message) => object> = {
  discord: ({ text }) => ({
    content: text.replace(/[\\*_~`|<>[\]#@-]/g, '\\$&'),
    allowed_mentions: { parse: [] },
  }),
  slack: ({ text }) => ({
    text: text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
    mrkdwn: false,
  }),
  json: (message) => ({ version: 1, ...message }),
}

export default definePlugin({
  name: 'webhook',
  config: Config,
  setup(host) {
    const { name, events, format } = host.config
    const unloaded = new AbortController()
    let delivered = Promise.resolve()
    let waiting = 0

    /** Returns at once, so that the restart cycle never waits for the network. */
    function notify(event: Message['event'], text: string, details: object = {}): void {
      if (!events.includes(event)) return
      const lose = (why: string) => host.log.warn(`The ${event} message was not delivered: ${why}`)
      if (waiting >= MAX_WAITING) {
        lose(`${MAX_WAITING} others are waiting`)
        return
      }
      waiting++
      const message = { event, text, time: new Date().toISOString(), ...details }
      delivered = delivered.then(async () => {
        const failure = await post(host.config, BODIES[format](message), unloaded.signal)
        waiting--
        if (failure) lose(failure)
      })
    }

    host.on('serverReady', () => notify('ready', `${name} is ready.`))
    host.on('serverStopping', ({ reason }) =>
      reason === 'restart'
        ? notify('restart', `${name} is restarting.`)
        : notify('stop', `${name} is stopping.`),
    )
    host.on('serverStopped', ({ reason }) => {
      if (reason === 'crash') notify('crash', `${name} has crashed.`)
    })
    host.on('afterPeel', ({ failed, chunksRemoved, bytesRemoved }) => {
      const summary = { failed, chunksRemoved, bytesRemoved }
      notify('peel', peelText(name, summary), summary)
    })
    host.onDispose(async () => {
      const timer = setTimeout(() => unloaded.abort(), LAST_WORDS_MILLISECONDS)
      await delivered
      clearTimeout(timer)
    })
  },
})

function peelText(name: string, { failed, chunksRemoved, bytesRemoved }: Events['afterPeel']): string {
  const removed = `${chunksRemoved} chunk${chunksRemoved === 1 ? '' : 's'} removed, ${(bytesRemoved / 2 ** 20).toFixed(1)} MiB freed`
  return failed
    ? `${name} had a peel that failed (${removed}). See the log.`
    : `${name} was peeled: ${removed}.`
}

/** Gives the reason if it fails, in words of its own: the URL is a secret, and errors quote it. */
async function post(
  { url, timeoutSeconds }: Config,
  body: object,
  unloaded: AbortSignal,
): Promise<string | undefined> {
  const timeout = AbortSignal.timeout(Math.round(timeoutSeconds * 1000))
  try {
    const target = new URL(url)
    const headers = { 'content-type': 'application/json', ...takeLogin(target) }
    const signal = AbortSignal.any([timeout, unloaded])
    const response = await fetch(target, {
      method: 'POST',
      headers,
      body: JSON.stringify(body),
      redirect: 'manual',
      signal,
    })
    await response.body?.cancel()
    return response.ok ? undefined : `the answer was HTTP ${response.status}`
  } catch (error) {
    if (timeout.aborted) return `no answer within ${timeoutSeconds} s`
    if (unloaded.aborted) return 'the plugin was unloaded first'
    return `the request failed (${(error as { cause?: { code?: string } }).cause?.code ?? 'no error code'})`
  }
}

/** `fetch` refuses a URL with a user and password in it. */
function takeLogin(url: URL): { authorization?: string } {
  if (!url.username && !url.password) return {}
  const login = decodeURIComponent(`${url.username}:${url.password}`)
  Object.assign(url, { username: '', password: '' })
  return { authorization: `Basic ${Buffer.from(login).toString('base64')}` }
}
