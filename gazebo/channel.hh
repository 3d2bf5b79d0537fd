// The plugin's end of its socket. The other end is esc_seeker/gazebo/server.py.
#pragma once

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <vector>

namespace esc_seeker {

using Message = std::vector<double>;

// A Unix packet socket on which each packet is one array of doubles.
class Channel {
 public:
  Channel() : socket_(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0)) {}
  Channel(const Channel &) = delete;
  Channel &operator=(const Channel &) = delete;
  ~Channel() { close(socket_); }

  bool Connect(const std::string &path) {
    sockaddr_un address{};
    address.sun_family = AF_UNIX;
    path.copy(address.sun_path, sizeof address.sun_path - 1);
    return connect(socket_, reinterpret_cast<sockaddr *>(&address), sizeof address) == 0;
  }

  void HangUp() { shutdown(socket_, SHUT_RDWR); }

  // A failure shows at the next Receive.
  void Send(const Message &message) {
    const size_t bytes = message.size() * sizeof(double);
    while (send(socket_, message.data(), bytes, MSG_NOSIGNAL) < 0 && errno == EINTR) {
    }
  }

  // Waits for a message. It is empty when the other end has gone.
  Message Receive() {
    ssize_t bytes;
    do {
      bytes = recv(socket_, buffer_.data(), buffer_.size() * sizeof(double), 0);
    } while (bytes < 0 && errno == EINTR);
    if (bytes <= 0) return {};
    return Message(buffer_.begin(), buffer_.begin() + bytes / sizeof(double));
  }

 private:
  const int socket_;
  Message buffer_ = Message(8192);
};

}  // namespace esc_seeker
