//! Two processes keep a filter equal over a loopback socket, through inserts and removals. Only the
//! changes travel, until one message is lost and the consumer asks for a whole copy.

use std::error::Error;
use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::Command;

use maybeset::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const ROUNDS: u64 = 8;
const LOST_ROUND: u64 = 5;
const SESSIONS_PER_ROUND: u64 = 1_000;
const LONGEST_MESSAGE: u32 = 16 << 20;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[derive(Serialize, Deserialize)]
enum Update {
    Whole {
        round: u64,
        #[serde(with = "maybeset::as_bytes")]
        live: CuckooFilter,
    },
    Changes {
        round: u64,
        inserted: KeyHashes,
        removed: KeyHashes,
    },
    End,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Reply {
    /// With a hash of the replica, only so that this example can show that the two are equal.
    Applied(u64),
    SendWhole,
}

fn main() -> Outcome {
    match std::env::args().nth(1) {
        Some(port) => consume(TcpStream::connect((Ipv4Addr::LOCALHOST, port.parse()?))?),
        None => {
            let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
            let port = listener.local_addr()?.port().to_string();
            let mut consumer = Command::new(std::env::current_exe()?).arg(port).spawn()?;
            produce(listener.accept()?.0)?;
            assert!(consumer.wait()?.success());
            Ok(())
        }
    }
}

fn produce(mut socket: TcpStream) -> Outcome {
    let mut live = CuckooFilter::new(100_000, 0.001)?;
    let mut whole_copies = 0;
    for round in 0..ROUNDS {
        // A session lasts two rounds. The producer applies the very lists that it sends.
        let mut inserted = KeyHashes::default();
        let mut removed = KeyHashes::default();
        inserted.extend(sessions_begun_in(round));
        removed.extend(round.checked_sub(2).into_iter().flat_map(sessions_begun_in));
        inserted.insert_into(&mut live)?;
        removed.remove_from(&mut live)?;
        if round == LOST_ROUND {
            println!("round {round}: lost");
            continue;
        }

        let mut bytes = send(&mut socket, &Update::Changes { round, inserted, removed })?;
        let mut reply: Reply = receive(&mut socket)?;
        if reply == Reply::SendWhole {
            bytes += send(&mut socket, &Update::Whole { round, live: live.clone() })?;
            reply = receive(&mut socket)?;
            whole_copies += 1;
        }
        assert_eq!(reply, Reply::Applied(hash_of(&live)));
        println!("round {round}: equal after {bytes} bytes");
    }
    assert_eq!(whole_copies, 2, "one to start with, and one after the gap");
    send(&mut socket, &Update::End)?;
    Ok(())
}

fn sessions_begun_in(round: u64) -> impl Iterator<Item = String> {
    (0..SESSIONS_PER_ROUND).map(move |session| format!("session-{round}-{session}"))
}

fn consume(mut socket: TcpStream) -> Outcome {
    // The filter, and the last round that it has seen.
    let mut replica: Option<(CuckooFilter, u64)> = None;
    loop {
        replica = match (receive(&mut socket)?, replica) {
            (Update::End, _) => return Ok(()),
            (Update::Whole { round, live }, _) => Some((live, round)),
            (Update::Changes { round, inserted, removed }, Some((mut live, last)))
                if round == last + 1 =>
            {
                inserted.insert_into(&mut live)?;
                removed.remove_from(&mut live)?;
                Some((live, round))
            }
            // After a gap, the replica would deny keys that it missed, and removals could lose more.
            (Update::Changes { .. }, _) => None,
        };
        let reply = match &replica {
            Some((live, _)) => Reply::Applied(hash_of(live)),
            None => Reply::SendWhole,
        };
        send(&mut socket, &reply)?;
    }
}

fn hash_of(filter: &CuckooFilter) -> u64 {
    KeyHasher::default().hash(filter.to_bytes())
}

/// Writes the message after its length, and returns that length.
fn send(socket: &mut TcpStream, message: &impl Serialize) -> Outcome<usize> {
    let bytes = postcard::to_allocvec(message)?;
    let length = u32::try_from(bytes.len())?.to_le_bytes();
    socket.write_all(&[&length, bytes.as_slice()].concat())?;
    Ok(bytes.len())
}

fn receive<T: DeserializeOwned>(socket: &mut TcpStream) -> Outcome<T> {
    let mut length = [0; 4];
    socket.read_exact(&mut length)?;
    let length = u32::from_le_bytes(length);
    if length > LONGEST_MESSAGE {
        return Err(format!("a message of {length} bytes is too long").into());
    }
    let mut bytes = vec![0; length as usize];
    socket.read_exact(&mut bytes)?;
    Ok(postcard::from_bytes(&bytes)?)
}
