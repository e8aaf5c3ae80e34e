//! One process sends another a filter of what it has, inside a postcard message over loopback.

use std::error::Error;
use std::io::Read;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::Command;

use maybeset::prelude::*;
use serde::{Deserialize, Serialize};

const LONGEST_MESSAGE: u64 = 1 << 20;

#[derive(Serialize, Deserialize)]
struct Inventory {
    node: String,
    /// The receiver need not know the variant.
    blocks: AnyFilter,
}

fn main() -> Result<(), Box<dyn Error>> {
    match std::env::args().nth(1) {
        Some(port) => send(port.parse()?),
        None => receive(),
    }
}

fn send(port: u16) -> Result<(), Box<dyn Error>> {
    let blocks = BlockedFilter::from_keys(0..9_000, 0.001)?.into();
    let inventory = Inventory { node: format!("process {}", std::process::id()), blocks };
    postcard::to_io(&inventory, TcpStream::connect((Ipv4Addr::LOCALHOST, port))?)?;
    Ok(())
}

fn receive() -> Result<(), Box<dyn Error>> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let port = listener.local_addr()?.port().to_string();
    let mut sender = Command::new(std::env::current_exe()?).arg(port).spawn()?;
    let mut message = Vec::new();
    listener.accept()?.0.take(LONGEST_MESSAGE).read_to_end(&mut message)?;
    sender.wait()?;

    let Inventory { node, blocks } = postcard::from_bytes(&message)?;
    let missing: Vec<u32> = (0..10_000).filter(|block| !blocks.contains(block)).collect();
    println!("{node} sent a {} filter in {} bytes", blocks.kind(), message.len());
    println!("it certainly lacks {} of our 10000 blocks", missing.len());
    assert!(missing.iter().all(|&block| block >= 9_000));
    Ok(())
}
