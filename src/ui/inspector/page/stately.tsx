import { render, type JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { PROGRESS, type Progress, type StatelyBoot, type StatelyCommand } from '../stately-protocol.ts';
import { appElement, readBoot } from './boot.ts';
import './styles/theme.css';
import './styles/stately.css';

/** What Stately's page posts to its parent when it is ready for events. */
const CONNECTED = '@statelyai.connected';

/** Frames Stately's page, and passes it what the bridge sends. */
function Relay({ pageUrl }: StatelyBoot): JSX.Element {
  const frame = useRef<HTMLIFrameElement>(null);
  const socket = useRef<WebSocket | undefined>(undefined);
  const [{ text, isPlaying }, setProgress] = useState({ text: `waiting for ${pageUrl}`, isPlaying: false });

  useEffect(() => {
    addEventListener('message', ({ source, origin, data }: MessageEvent<{ type?: string } | null>) => {
      const page = frame.current?.contentWindow;
      if (!page || source !== page || data?.type !== CONNECTED) return;
      // A new connection begins with every actor, which a page that has just loaded needs.
      socket.current?.close();
      const opened = (socket.current = new WebSocket(`ws://${location.host}/`));
      opened.onmessage = (message: MessageEvent<string>) => {
        const event = JSON.parse(message.data) as Progress | { type: `@xstate.${string}` };
        if (event.type === PROGRESS) setProgress(event);
        else page.postMessage(event, origin);
      };
      opened.onclose = () => {
        if (socket.current === opened) setProgress({ text: 'Spindle has stopped', isPlaying: false });
      };
    });
    frame.current!.src = pageUrl;
  }, [pageUrl]);

  const send = (command: StatelyCommand) => (): void => socket.current?.send(command);
  return (
    <div class="relay">
      <header>
        <b>Spindle</b>
        <button onClick={send('step')}>Step</button>
        <button onClick={send(isPlaying ? 'pause' : 'play')}>{isPlaying ? 'Pause' : 'Play'}</button>
        <output>{text}</output>
      </header>
      <iframe ref={frame} title="Stately's inspector" />
    </div>
  );
}

render(<Relay {...readBoot<StatelyBoot>()} />, appElement());
