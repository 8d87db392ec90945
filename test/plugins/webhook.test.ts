import { expect, test } from 'vitest'
import { runWithPlugins } from '../support/plugins.ts'
import { runInProcess } from '../support/run-in-process.ts'
import { runIn, wrappedFolder } from '../support/russet-run.ts'
import { eventually } from '../support/wrapped.ts'
import { startWebhook } from './rig.ts'

const name = '@everyone <!channel> *A&B*'
const webhook = (config) => [{ use: 'webhook', config }]

test.for([
  [
    'discord',
    { content: '\\@everyone \\<!channel\\> \\*A&B\\* has crashed.', allowed_mentions: { parse: [] } },
  ],
  ['slack', { text: '@everyone &lt;!channel&gt; *A&amp;B* has crashed.', mrkdwn: false }],
])('a crash is told to %s as plain text, and a shutdown waits for its message', async ([format, body]) => {
  const { url, posts } = await startWebhook()
  const config = { url: url.replace('//', '//me:p%40ss@'), format, name, events: ['crash', 'stop'] }
  const { russet } = await runWithPlugins(webhook(config))
  russet.type('exit 1')
  await eventually(() => expect(posts).toHaveLength(1))
  const authorization = `Basic ${btoa('me:p@ss')}`
  expect(posts[0]).toEqual({
    path: '/hooks/s3cret',
    headers: expect.objectContaining({ authorization }),
    body,
  })

  await russet.prints('The server is ready')
  russet.type('stop')
  await russet.exited
  expect(JSON.stringify(posts[1].body)).toContain('is stopping.')
})

test('a service that never answers holds up neither a restart nor a shutdown', async () => {
  const { url, posts } = await startWebhook(() => {})
  const { russet } = await runWithPlugins(webhook({ url, timeoutSeconds: 60 }), { run: runIn })
  await eventually(() => expect(posts).toHaveLength(1))
  russet.type('russet restart now')
  await russet.prints('The server is ready')
  expect(russet.output()).not.toContain('not delivered')
  russet.signal('SIGTERM')
  expect(await russet.exited).toBe(0)
  expect(russet.output()).toContain('The ready message was not delivered: the plugin was unloaded first')
})

test('failures are logged without the URL, and a redirect is not followed', async () => {
  const answers = [
    (response) => response.writeHead(307, { location: '/elsewhere' }).end(),
    (response) => response.destroy(),
    () => {},
  ]
  const { url, posts } = await startWebhook((response) => answers.shift()?.(response))
  const { russet } = await runWithPlugins(webhook({ url, timeoutSeconds: 2, events: ['ready', 'restart'] }))
  russet.type('russet restart now')
  await eventually(() =>
    expect(russet.output()).toMatch(/HTTP 307[\s\S]*the request failed[\s\S]*no answer within 2 s/),
  )
  expect(posts.map(({ path }) => path)).toEqual(Array(3).fill('/hooks/s3cret'))
  expect(russet.output()).not.toContain('s3cret')
})

test('a URL that is not one stops the start, and is not shown', async () => {
  const russet = runInProcess(wrappedFolder({ plugins: webhook({ url: 'htps://127.0.0.1/s3cret' }) }))
  expect(await russet.exited).toBe(2)
  expect(russet.output()).toContain('expected an http or https URL')
  expect(russet.output()).not.toContain('s3cret')
})
