import { render } from 'preact';
import { messageOf } from '../../../common/errors.ts';
import type { Boot } from '../protocol.ts';
import { appElement, readBoot } from './boot.ts';
import { connect } from './connection.ts';
import { Session } from './session.ts';
import { App } from './shell/app.tsx';
import './styles/theme.css';
import './styles/shell.css';
import './styles/controls.css';
import './styles/sidebar.css';
import './styles/channel.css';
import './styles/statechart.css';
import './styles/sequence.css';
import './styles/timeline.css';
import './styles/disk.css';
import './styles/why.css';
import './styles/slack.css';
import './styles/array.css';

const splash = (text: string): void => render(<p class="splash">{text}</p>, appElement());

async function start(): Promise<void> {
  const boot = readBoot<Boot>();
  splash('Loading…');
  const session = await Session.open(connect(boot), boot.start, splash);
  document.title = `${session.state.trace.header.name} · Spindle`;
  render(<App session={session} />, appElement());
}

start().catch((error: unknown) => splash(`The trace cannot be opened: ${messageOf(error)}`));
