// How each release's authlib finds its session server and asks it, for the strict stand-in server.
const HOSTS_SINCE = [
  [777, ['discovery']],
  [773, ['session', 'services', 'profiles']],
  [765, ['session', 'services']],
  [754, ['auth', 'account', 'session', 'services']],
  [735, ['auth', 'account', 'session']],
]

export async function accountLibrary(release, args, mojang) {
  // Java takes the last value of a property, and reads JAVA_TOOL_OPTIONS before its command line.
  const words = [
    ...(process.env.JAVA_TOOL_OPTIONS ?? '').split(' '),
    ...args.slice(0, args.indexOf('-jar') + 1),
  ]
  const properties = Object.fromEntries(
    words.map((word) => /^-Dminecraft\.api\.(.+?)=(.*)/.exec(word)?.slice(1) ?? []),
  )
  const names = HOSTS_SINCE.find(([since]) => release >= since)?.[1]
  const isCustom =
    !/^(prod|staging)$/i.test(properties.env) && names?.every((name) => properties[`${name}.host`])

  const session = isCustom ? properties['session.host'] : mojang
  let environment = `Environment[sessionHost=${session}]`
  let verifyUrl = `${session}/session/minecraft/hasJoined`
  if (isCustom && names.includes('discovery')) {
    environment = `Environment[discoveryUrl=${properties['discovery.host']}]`
    const document = await (await fetch(properties['discovery.host'])).json()
    verifyUrl = document.discovery.session.endpoints.verify.uri
  }

  async function hasJoined(query) {
    const response = await fetch(`${verifyUrl}?${new URLSearchParams(query)}`)
    if (response.status >= 500) throw new Error('unavailable')
    const profile = response.status === 200 ? await response.json() : undefined
    return /^[0-9a-f]{32}$/.test(profile?.id) ? profile : undefined
  }
  return { environment, hasJoined }
}
